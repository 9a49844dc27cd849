(* What is proved about PROOF_FORMAT.md. This file holds every definition and every statement, and no proof.
   Theorems.v proves `all_theorems`, its last line, and `make theorems` checks that it assumes nothing.

   The checkers below follow the spec's steps and names. They differ from it in three ways.
   - A challenge is drawn at random, not hashed, and a message is a mathematical object, not bytes.
   - The prover has more freedom. Where the spec expands a seed into a block, a layer or a compression, it may send
     any. It may list the core in any order, and no limit on a size binds it. So what is sound here is sound
     there, and an honest prover there must also find its seeds.
   - What the statement alone settles is left out: the rules of section 2.1, and most claims about no rows.

   In MathComp's notation, 'M_(m, n) is an m × n matrix, and 'rV_n and 'cV_n are a row and a column. A *m B is a
   product, A^T a transpose, a *: A a multiple, A ^+ k a power, and a%:M is aI. (mxsub f g A) has the entries
   A (f i) (g j). 'I_n is {0, ..., n - 1}, 'S_n its permutations, and n.+1 is n + 1. p`_k is a coefficient, and
   `size` is the degree plus 1. %| is "divides", %/ and %% are quotient and remainder, and %= is "equal up to a
   constant factor". #|S| counts a set, and %N marks natural numbers. *)
From mathcomp Require Import all_ssreflect all_fingroup all_algebra.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Local Open Scope ring_scope.

(** * Dialogues (section 11) *)

(* A checker is a dialogue with a prover. It ends in a result of type R, or it rejects. What is left of a
   dialogue after some steps is again a dialogue, and stands for a partial transcript. *)
Inductive dialogue (R : Type) : Type :=
| Return of R
| Reject
| Demand of Prop & dialogue R                         (* Reject unless the condition holds. *)
| Receive (T : Type) of T -> dialogue R               (* The prover sends any element of T. *)
| Draw (T : finType) of {set T} & T -> dialogue R.    (* The checker sends a uniform element of the set. *)
Arguments Reject {R}.

Fixpoint bind R R' (d : dialogue R) (next : R -> dialogue R') : dialogue R' :=
  match d with
  | Return x => next x
  | Reject => Reject
  | Demand P k => Demand P (bind k next)
  | Receive _ k => Receive (fun m => bind (k m) next)
  | Draw _ C k => Draw C (fun c => bind (k c) next)
  end.

Notation "'require' P ; k" := (Demand P k) (at level 200, P at level 200, k at level 200).
Notation "'receive' m : T ; k" := (Receive (fun m : T => k)) (at level 200, m name, T at level 200, k at level 200).
Notation "'draw' c : T ; k" := (Draw setT (fun c : T => k)) (at level 200, c name, T at level 200, k at level 200).
Notation "'draw' c 'from' C ; k" := (Draw C (fun c => k)) (at level 200, c name, C at level 200, k at level 200).
Notation "'get' x := d ; k" := (bind d (fun x => k)) (at level 200, x pattern, d at level 200, k at level 200).
Notation "'run' d ; k" := (bind d (fun _ => k)) (at level 200, d at level 200, k at level 200).
Notation Accept := (Return tt).

Definition when (b : bool) (d : dialogue unit) := if b then d else Accept.
Definition for_each T (s : seq T) (d : T -> dialogue unit) := foldr (fun x rest => run d x; rest) Accept s.

(* P holds for all of C but a share of at most 2^-λ. *)
Definition almost_all (λ : nat) (T : finType) (C : {set T}) (P : T -> Prop) :=
  exists2 lucky : {set T}, (#|lucky| * 2 ^ λ <= #|C|)%N & forall c, c \in C -> c \notin lucky -> P c.

(* Round-by-round soundness. Whatever the prover sends, the checker rejects or its result satisfies P,
   unless some challenge is one of a share of at most 2^-λ that was fixed before it was drawn. *)
Fixpoint ensures λ R (d : dialogue R) (P : R -> Prop) : Prop :=
  match d with
  | Return x => P x
  | Reject => True
  | Demand Q k => Q -> ensures λ k P
  | Receive _ k => forall m, ensures λ (k m) P
  | Draw _ C k => almost_all λ C (fun c => ensures λ (k c) P)
  end.
Notation shows λ d claim := (ensures λ d (fun _ => claim)).
Definition doomed λ R (d : dialogue R) := shows λ d False.

(* Completeness. Some prover answers every challenge and is never rejected, and the result satisfies P. *)
Fixpoint reaches R (d : dialogue R) (P : R -> Prop) : Prop :=
  match d with
  | Return x => P x
  | Reject => False
  | Demand Q k => Q /\ reaches k P
  | Receive _ k => exists m, reaches (k m) P
  | Draw _ C k => C != set0 /\ forall c, c \in C -> reaches (k c) P
  end.
Notation accepts d := (reaches d (fun _ => True)).

(* Against a live checker, some prover is accepted within n challenges with probability at least p. *)
Fixpoint wins R (d : dialogue R) (n : nat) (p : rat) : Prop :=
  p <= 0 \/
  match d with
  | Return _ => p <= 1
  | Reject => False
  | Demand Q k => Q /\ wins k n p
  | Receive _ k => exists m, wins (k m) n p
  | Draw _ C k => (0 < n)%N /\
      exists2 f, forall c, c \in C -> wins (k c) n.-1 (f c) & p <= (\sum_(c in C) f c) / #|C|%:R
  end.

(* At most a share a/b of T satisfies P. *)
Definition share (T : finType) (P : pred T) (a b : nat) := (#|P| * b <= a * #|T|)%N.

(* The least t >= 1 with a^t 2^λ <= b^t, if 2a <= b. *)
Definition repeats (λ a b : nat) := (find (fun t => a ^ t.+1 * 2 ^ λ <= b ^ t.+1)%N (iota 0 λ)).+1.

(** * Matrices and polynomials *)

Section Algebra.
Variable F : fieldType.

Definition deg (p : {poly F}) := (size p).-1.

(* The matrix A again, where its sides are written as other expressions of the same value. *)
Definition reshaped m n m' n' (A : 'M[F]_(m, n)) : 'M_(m', n') := conform_mx 0 A.

(* Elimination down the diagonal: one step, the first r pivots, and the core that they leave (section 7.2). *)
Definition schur m n (A : 'M[F]_(1 + m, 1 + n)) := drsubmx A - (ulsubmx A 0 0)^-1 *: (dlsubmx A *m ursubmx A).
Fixpoint pivots r m n : 'M[F]_(r + m, r + n) -> seq F :=
  if r is r.+1 then fun A : 'M_(1 + (r + m), 1 + (r + n)) => ulsubmx A 0 0 :: pivots (schur A) else fun _ => [::].
Fixpoint core r m n : 'M[F]_(r + m, r + n) -> 'M[F]_(m, n) :=
  if r is r.+1 then fun A : 'M_(1 + (r + m), 1 + (r + n)) => core (schur A) else id.

(* The rows f and the columns g hold all the nonzero entries of A, so mxsub f g A is a part (section 6). *)
Definition is_part m n m' n' (f : 'I_m' -> 'I_m) (g : 'I_n' -> 'I_n) (A : 'M[F]_(m, n)) :=
  [/\ injective f, injective g & forall i j, A i j != 0 -> i \in codom f /\ j \in codom g].

(* Column j ends with a 1 in row (last j), which has no other nonzero entry (section 2.1). *)
Definition reduced_form n k (N : 'M[F]_(n, k)) := exists last : 'I_k -> 'I_n,
  [/\ forall j j', N (last j) j' = (j == j')%:R, forall j (i : 'I_n), (last j < i)%N -> N i j = 0
    & forall j j' : 'I_k, (j < j')%N -> (last j < last j')%N].

(* Horner's rule (section 4.4). G j is the spec's G[ρ - j], and (times j g) is the product number j, of B with g. *)
Fixpoint horner_rule n s (times : nat -> 'M[F]_(n, s) -> 'M_(n, s)) (m r : {poly F}) Y V j : 'M_(n, s) :=
  if j is j.+1 then times j (horner_rule times m r Y V j) + m`_(deg m - j.+1) *: Y + r`_(deg m - j.+1) *: V else Y.

(* The matrix of polynomials with the coefficients S 0, ..., S (N - 1), from the highest degree down. *)
Definition series m n N (S : nat -> 'M[F]_(m, n)) := \sum_(i < N) 'X^(N - i.+1) *: map_mx polyC (S i).

(* A preconditioner (section 5) is a list of layers, each with its π and τ. *)
Definition layers n := seq ('S_n.+1 * ('I_n.+1 -> F)).
Definition cyclic_mx n (τ : 'I_n.+1 -> F) : 'M_n.+1 :=
  \matrix_(i, j) (τ i *+ (j == i) + if (i < n)%N then - (j == i.+1 :> nat)%:R else (1 - \prod_k τ k) *+ (j == 0)).
Definition Gamma n (l : layers n) := \prod_(x <- rev l) (cyclic_mx x.2 *m perm_mx x.1).
Definition sign_of n (l : layers n) : F := \prod_(x <- l) (-1) ^+ x.1.

Definition true_terms n s1 s2 (B : 'M[F]_n.+1) (U : 'M_(n.+1, s1)) (V : 'M_(n.+1, s2)) N S :=
  forall i, (i < N)%N -> S i = U^T *m B ^+ i *m V.

End Algebra.
Arguments reshaped {F m n} m' n' A.

(** * The checker over a finite field *)

(* The scheme `dense` is Levels 1. *)
Inductive scheme := Compact | Elimination | Hybrid | Span | Checkpoint | Levels of nat | Log | LogSingle.
Definition of_paper sch := match sch with Checkpoint | Levels _ | Log | LogSingle => true | _ => false end.

Section Checker.
Variables (F : finFieldType) (λ : nat).

(* Section 4.2. (up_log q x) is the least ρ with x <= q^ρ. *)
Definition width k := maxn 1 (up_log #|F| (k * 2 ^ λ)).

(* Section 4.3. A monic polynomial of degree ρ is given by its low coefficients. *)
Definition monic_of ρ (low : 'rV[F]_ρ) := 'X^ρ + rVpoly low.
Definition irreducible (m : {poly F}) :=
  (0 < deg m)%N && [forall f : 'rV_(deg m), (rVpoly f %| m) ==> (size (rVpoly f) == 1%N)].
Definition moduli ρ H := [set low : 'rV_ρ | irreducible (monic_of low) && ~~ (monic_of low %| H)].

(* Section 7.1. In section 7.4 the products rest on a message Sg of the prover. *)
Definition divisor_steps n T (times : T -> nat -> 'cV[F]_n -> 'cV_n) (H : {poly F}) :=
  receive u : 'cV_n; receive v : 'cV_n; receive φ : {poly F}; receive ψ : {poly F};
  require (size φ <= deg H)%N /\ (size ψ <= deg H)%N;
  let ρ := width (8 * n) in
  draw low from moduli ρ H; let m := monic_of low in
  receive y : 'cV_n; receive Sg : T;
  let G := horner_rule (times Sg) m 0 y 0 in
  require G ρ = v;
  require m %| H * (ψ - φ * series ρ (fun j => u^T *m G j) 0 0) - 1;
  Return (G, Sg).
Definition divisor n (B : 'M_n.+1) H := run divisor_steps (fun (_ : unit) _ g => B *m g) H; Accept.

(* Section 7.2. A has the pivots' rows and columns first. The rounds return Λ, Φ and the sum of the C[k]. *)
Fixpoint rounds r c1 c2 ρ (D : seq F) (Λ' : 'M[F]_(c1, ρ)) (Φ' : 'M[F]_(c2, ρ)) :
    dialogue ('M_(r + c1, ρ) * 'M_(r + c2, ρ) * 'M_ρ) :=
  if r is r.+1 then
    get (Λ, Φ, C) := rounds r (behead D) Λ' Φ';
    receive x : 'rV_ρ; receive z : 'rV_ρ;
    draw c : 'rV_ρ * 'rV_ρ; let φ := c.1 in let l := c.2 in
    Return (col_mx l Λ, col_mx φ Φ, C + D`_0 *: ((l + z)^T *m (φ + x)))
  else Return (Λ', Φ', 0).
Definition form r c1 c2 ρ (A : 'M_(r + c1, r + c2)) D (Λ' : 'M_(c1, ρ)) Φ' T :=
  get (Λ, Φ, C) := rounds r D Λ' Φ'; require Λ^T *m A *m Φ - C = T; Accept.
Definition nonzero r (D : seq F) := size D = r /\ 0 \notin D.

(* Section 7.3. *)
Definition complete r c1 c2 (A : 'M_(r + c1, r + c2)) D :=
  draw c : 'M_(c1, width 2) * 'M_(c2, width 2); form A D c.1 c.2 0.

(* Section 7.4: first the determinant of the core, and then that of A. *)
Definition core_det r c : 'M_(r + c) -> seq F -> dialogue F :=
  if c is c.+1 then fun A D =>
    receive Γ : layers F c;
    receive low : 'rV_c.+1; let H := monic_of low in
    run if r == 0%N then divisor (Gamma Γ *m drsubmx A) H else
      get (G, Sg) := divisor_steps (fun (Sg : nat -> 'cV_c.+1) j _ => Gamma Γ *m Sg j) H;
      let ρ := width (8 * c.+1) in
      draw Λ' : 'M_(c.+1, ρ);
      form A D Λ' (\matrix_(i < c.+1, j < ρ) G j i 0) (Λ'^T *m \matrix_(i < c.+1, j < ρ) Sg j i 0);
    Return (sign_of Γ * ((-1) ^+ c.+1 * H`_0))
  else fun A D => run complete A D; Return 1.
Definition hybrid n (A : 'M[F]_n) r :=
  let n' := (r + (n - r))%N in
  require (r <= n)%N;
  receive rows : 'S_n'; receive cols : 'S_n'; receive D : seq F; require nonzero r D;
  get d := core_det (mxsub rows cols (reshaped n' n' A)) D;
  Return ((-1) ^+ rows * (-1) ^+ cols * (\prod_(x <- D) x * d)).

(* Section 7.5. Steps 3, 5 and 6 of the upper half stand around step 4 of the lower one. *)
Definition upper_half n1 n2 (A : 'M[F]_(n1, n2)) r e2 (Q : 'M_(n2, r + e2)) (step4 : dialogue unit) :=
  let step5 := receive K : 'M_(r + e2, e2); require \rank (Q *m K) = e2 /\ A *m Q *m K = 0; Accept in
  if (r + e2 < n2)%N then
    draw V : 'M_(n2, width 2); run step4; run step5;
    receive X : 'M_(r + e2, width 2); require A *m (Q *m X - V) = 0; Accept
  else run step4; step5.
Definition span n1 n2 (A : 'M[F]_(n1, n2)) r (lower upper : bool) := when (lower || upper) (
  let ρ := width 2 in
  receive e2 : nat; receive Q : 'M_(n2, r + e2); require (r + e2 <= n2)%N;
  let finish step4 := if upper then upper_half A Q step4 else step4 in
  if ~~ lower then finish Accept else
    receive e1 : nat; receive P : 'M_(r + e1, n1); require (r + e1 <= n1)%N;
    draw W : 'M_(r + e1, ρ + e1);
    finish (receive C : 'M_(ρ + e1, ρ); receive Y : 'M_(r + e2, ρ);
            require \rank C = ρ /\ P *m A *m Q *m Y = W *m C; Accept)).

Section Sequences.
Variables (sch : scheme) (n : nat).
Local Notation block s := 'M[F]_(n.+1, s).
Local Notation ρ := (width 1).
Implicit Type B : 'M[F]_n.+1.

(* Section 8. A list of blocks is a function of the index. The prover's list S' goes on where N of S end. *)
Definition pad T N (S S' : nat -> T) i := if (i < N)%N then S i else S' i.
Definition combine K s1 s2 (R : {ffun 'I_K -> 'M[F]_(s1, ρ)}) (S : nat -> 'M_(s1, s2)) := \sum_i (R i)^T *m S i.

(* Section 8.1. *)
Definition compact s1 s2 B (U : block s1) (V : block s2) N S :=
  receive Z : block s2;
  let ρ := width (2 * (n.+1 + N)) in
  draw low from moduli ρ 1; let m := monic_of low in
  receive Y : block s2;
  let G := horner_rule (fun _ g => B *m g) m ('X^N %% m) Y V in
  require G ρ = Z;
  require forall a b, m %| (series ρ (fun j => U^T *m G j) - series N S) a b;
  Accept.

(* Section 8.2. Under `checkpoint` the checker computes a space itself. The strides are K1 :: rest. *)
Definition space s B (V : block s) d : dialogue (nat -> block s) :=
  if sch is Checkpoint then Return (fun i => B ^+ i *m V) else
  receive sent : nat -> block s; let Vs := pad 1 (fun _ => V) sent in
  draw Y : block ρ;
  require forall i, (i < d)%N -> (B^T *m Y)^T *m Vs i = Y^T *m Vs i.+1;
  Return Vs.
Definition delegate K s1 (R : {ffun 'I_K -> 'M_(s1, ρ)}) (check : block ρ -> (nat -> 'M_(s1, ρ)) -> dialogue unit) :=
  receive T : block ρ; draw Ψ : block ρ; receive S' : nat -> 'M_(s1, ρ);
  require combine R S' = T^T *m Ψ;
  run check Ψ S'; Return T.
Fixpoint runs s1 s2 B (U : block s1) (V : block s2) (S : nat -> 'M_(s1, s2)) J K1 rest : dialogue (block s2) :=
  let K := (\prod_(k <- K1 :: rest) k)%N in
  receive sent : nat -> block s2; let W := pad 1 (fun _ => V) sent in
  draw X : block ρ; draw R : {ffun 'I_K -> 'M_(s1, ρ)};
  get Z := if rest is K2 :: rest then runs B^T (0 : block 0) X (fun _ => 0) K1 K2 rest
           else get Xs := space B^T X K; Return (Xs K);
  get T := if s1 == 0%N then Return 0 else
           if rest is K2 :: rest then delegate R (fun Ψ S' => run runs B U Ψ S' K1 K2 rest; Accept)
           else get Us := space B^T U K.-1; Return (\sum_(i < K) Us i *m R i);
  require forall j, (j < J)%N -> X^T *m W j.+1 = Z^T *m W j;
  require forall j, (j < J)%N -> combine R (fun i => S (j * K + i)%N) = T^T *m W j;
  Return (W J).
Definition strided s1 s2 B (U : block s1) (V : block s2) N S :=
  receive K1 : nat; receive rest : seq nat; let K := (\prod_(k <- K1 :: rest) k)%N in
  require size rest = (if sch is Levels k then k.-1 else 0%N) /\ (0 < K <= N)%N;
  receive more : nat -> 'M_(s1, s2);
  run runs B U V (pad N S more) ((N + K.-1) %/ K) K1 rest; Accept.

(* Section 8.3. The argument depth only bounds the recursion. *)
Fixpoint halving depth s B (V : block s) d : dialogue (block s) :=
  if (d <= 1)%N then Return (B ^+ d *m V) else if depth is depth.+1 then
    receive M : block s; receive Z : block s; draw W : block ρ;
    get Y := halving depth B^T W d./2;
    require W^T *m M = Y^T *m V /\ W^T *m Z = Y^T *m (B ^+ odd d *m M);
    Return Z
  else Reject.
Fixpoint single s B (V : block s) d e : dialogue (block s * block s) :=
  if e is e.+1 then
    let h := (2 ^ e)%N in
    receive M : block s; receive Z : block s; receive E : block s; draw W : block ρ;
    get (Y, Y') := single B^T W (if (h < d)%N then (d - h)%N else d) e;
    require [/\ W^T *m M = Y'^T *m V, W^T *m E = Y'^T *m M & W^T *m Z = Y^T *m (if (h < d)%N then M else V)];
    Return (Z, E)
  else Return (B ^+ d *m V, B *m V).
Definition power s B (V : block s) d :=
  if sch is Log then halving d B V d else get (Z, _) := single B V d (up_log 2 d); Return Z.

(* Section 8.4. *)
Fixpoint logarithmic depth s1 s2 B (U : block s1) (V : block s2) N S : dialogue unit :=
  if (N <= 3)%N then require true_terms B U V N S; Accept else if depth is depth.+1 then
    let h := N./2 in
    receive more : nat -> 'M_(s1, s2); let S := pad N S more in
    receive W : block s2; draw X : block ρ;
    get Z := power B^T X h; require X^T *m W = Z^T *m V;
    draw R : {ffun 'I_h.+1 -> 'M_(s1, ρ)};
    get T := delegate R (fun Ψ S' => logarithmic depth B U Ψ h.+1 S');
    require combine R S = T^T *m V /\ combine R (fun i => S (h + i)%N) = T^T *m W;
    Accept
  else Reject.

Definition sequence s1 s2 B (U : block s1) (V : block s2) N S :=
  match sch with
  | Checkpoint | Levels _ => strided B U V N S
  | Log | LogSingle => logarithmic N B U V N S
  | _ => compact B U V N S
  end.
Definition terms s1 s2 B (U : block s1) (V : block s2) N :=
  receive S : nat -> 'M_(s1, s2); run sequence B U V N S; Return S.

End Sequences.
End Checker.

(* Some preconditioner makes A cyclic. An honest prover needs one, unless it takes n pivots. *)
Definition can_be_cyclic (F : fieldType) n : 'M[F]_n -> Prop :=
  if n is n.+1 then fun A => exists Γ, mxminpoly (Gamma Γ *m A) = char_poly (Gamma Γ *m A) else fun _ => True.

(** * Hankel matrices (section 9.1) *)

Section Hankel.
Variables (F : fieldType) (s1 s2 : nat) (S : nat -> 'M[F]_(s1, s2)) (a D : nat).

(* A row or a column of Hankel(a, D) is a block's number and a place in that block. *)
Definition hankel_minor n (f : 'I_n -> nat * 'I_s1) (g : 'I_n -> nat * 'I_s2) shift :=
  \det (\matrix_(i, j) S ((f i).1 + shift + (g j).1)%N (f i).2 (g j).2).
Definition full_minor n f g :=
  [/\ forall i : 'I_n, ((f i).1 < a)%N, forall j, ((g j).1 < D)%N & hankel_minor f g 0 != 0].

(* The columns of p are relations of degree at most D. Those of a generator give all such relations. *)
Definition coefs m n k (p : 'M[{poly F}]_(m, n)) := map_mx (fun f : {poly F} => f`_k) p.
Definition relation n (p : 'M[{poly F}]_(s2, n)) :=
  (forall i j, size (p i j) <= D.+1)%N /\ forall i, (i < a)%N -> \sum_(k < D.+1) S (i + k)%N *m coefs k p = 0.
Definition generator (G : 'M_s2) := relation G /\ forall n (p : 'M_(s2, n)), relation p -> exists z, p = G *m z.

End Hankel.

(** * Claims over a field (section 9) *)

(* What a statement says of its certificates: λ, the scheme, and the widths in `block`, each less 1. *)
Record options := { security : nat; scheme_of : scheme; block1 : nat; block2 : nat }.

Section Claims.
Variable o : options.
Local Notation λ := (security o).
Local Notation sch := (scheme_of o).
Local Notation s1 := (block1 o).+1.
Local Notation s2 := (block2 o).+1.

Section OneField.
Variable F : finFieldType.

(* Section 9.1, with step 4 as a quotient of minors. The prover may choose a, D and the minor here. *)
Definition det_from_terms n (A : 'M[F]_n.+1) :=
  receive Γ : layers F n; receive U : 'M_(n.+1, s1); receive V : 'M_(n.+1, s2);
  receive L : nat; require (0 < L <= 2 * n.+1)%N;
  get Ts := terms λ sch (Gamma Γ *m A) U V L;
  receive a : nat; receive D : nat; receive f : 'I_n.+1 -> nat * 'I_s1; receive g : 'I_n.+1 -> nat * 'I_s2;
  require (a + D)%N = L /\ full_minor Ts a D f g;
  Return (sign_of Γ * (hankel_minor Ts f g 1 / hankel_minor Ts f g 0)).
Definition det n : 'M[F]_n -> F -> dialogue unit :=
  if n is n.+1 then fun A value =>
    if value == 0 then receive x : 'cV_n.+1; require x != 0 /\ A *m x = 0; Accept else
    get d := match sch with
             | Compact | Span => hybrid λ A 0
             | Elimination => hybrid λ A n.+1
             | Hybrid => receive r : nat; hybrid λ A r
             | _ => det_from_terms A
             end;
    require d = value; Accept
  else fun _ value => require value = 1; Accept.

(* Section 9.2. *)
Definition eliminate n1 n2 (A : 'M[F]_(n1, n2)) r :=
  let n1' := (r + (n1 - r))%N in let n2' := (r + (n2 - r))%N in
  require (r <= n1)%N /\ (r <= n2)%N;
  receive rows : 'S_n1'; receive cols : 'S_n2'; receive D : seq F; require nonzero r D;
  complete λ (mxsub rows cols (reshaped n1' n2' A)) D.
Definition rank n1 n2 (A : 'M[F]_(n1, n2)) r :=
  if sch is Elimination then eliminate A r else span λ A r (0 < r)%N (r < minn n1 n2)%N.

(* Section 9.3. *)
Definition lower n (A : 'M[F]_n.+1) (H : {poly F}) :=
  let d := deg H in
  require (d <= n.+1)%N; when (0 < d)%N (
  if ~~ of_paper sch then divisor λ A H else
    receive U : 'M_(n.+1, s1); receive V : 'M_(n.+1, s2);
    get Ts := terms λ sch A U V (2 * d);
    let s i := \sum_a \sum_b Ts i a b in
    require forall i, (i < d)%N -> \sum_(k < d.+1) H`_k * s (i + k)%N = 0;
    require \det (\matrix_(i < d, j < d) s (i + j)%N) != 0;
    Accept).
Definition upper n (A : 'M[F]_n.+1) (H : {poly F}) :=
  draw c : 'M_(n.+1, width F λ 2) * 'M_(n.+1, width F λ 2);
  get Ts := terms λ sch A c.1 c.2 (deg H).+1;
  require \sum_(i < (deg H).+1) H`_i *: Ts i = 0; Accept.
Definition minpoly n (A : 'M_n.+1) H := run lower A H; when (deg H < n.+1)%N (upper A H).

(* Section 9.5. *)
Definition power_claim n s (A : 'M[F]_n.+1) (V : 'M_(n.+1, s)) d Z :=
  match sch with
  | Log | LogSingle => get Z' := power λ sch A V d; require Z' = Z; Accept
  | _ => draw U : 'M_(n.+1, width F λ 1); get Ts := terms λ sch A U V d.+1; require Ts d = U^T *m Z; Accept
  end.

(* Section 9.6. A is the part, N has the rows that it keeps, and r is `cols` - k. *)
Definition annihilated n1 n2 k (A : 'M[F]_(n1, n2)) (N : 'M_(n2, k)) :=
  draw R : 'M_(k, width F λ 1); require A *m N *m R = 0; Accept.
Definition kernel n1 n2 k (A : 'M_(n1, n2)) (N : 'M_(n2, k)) r := run span λ A r (0 < r)%N false; annihilated A N.

(* What an honest prover of a determinant needs under this scheme. *)
Definition can_precondition n (A : 'M[F]_n) :=
  if sch is (Elimination | Hybrid) then True else \det A != 0 -> can_be_cyclic A.

End OneField.

(* Section 9.4. The prover may name any finite field E that contains F. *)
Definition at_points (E : finFieldType) n (A : 'M[E]_n) (H : {poly E}) :=
  require (2 * n <= #|E|)%N;
  draw points : {ffun 'I_(repeats λ n #|E|) -> E};
  for_each (codom points) (fun a => det (a%:M - A) H.[a]).
Definition charpoly (F : finFieldType) n (A : 'M[F]_n.+1) H :=
  receive use_points : bool; if ~~ use_points then lower A H else
  receive E : finFieldType; receive into : {rmorphism F -> E}; at_points (map_mx into A) (map_poly into H).

End Claims.

(** * Exact claims (sections 2.3, 10 and 10.1) *)

(* A list of entries is an expression of one node. *)
Inductive expression : nat -> nat -> Type :=
| Entries r c of 'M[rat]_(r, c) : expression r c
| Identity r : expression r r
| Ones r c : expression r c
| Toeplitz r c of 'cV[rat]_(r + c - 1) : expression r c
| Hankel r c of 'cV[rat]_(r + c - 1) : expression r c
| Transpose r c of expression c r : expression r c
| Sum r c of expression r c & expression r c : expression r c
| Stack r1 r2 c of expression r1 c & expression r2 c : expression (r1 + r2) c
| Product r k c of expression r k & expression k c : expression r c
| Kronecker r1 c1 r2 c2 of expression r1 c1 & expression r2 c2 : expression (r1 * r2) (c1 * c2).

Definition entry (R : ringType) r c (M : 'M[R]_(r, c)) (i j : nat) :=
  match insub i, insub j with Some i, Some j => M i j | _, _ => 0 end.

(* The matrix of an expression, with f applied to the stored values. (ratr x) is the image of x in any field. *)
Fixpoint evaluate (R : ringType) (f : rat -> R) r c (e : expression r c) : 'M[R]_(r, c) :=
  match e with
  | Entries _ _ M => map_mx f M
  | Identity _ => 1%:M
  | Ones _ _ => const_mx 1
  | Toeplitz _ c M => \matrix_(i, j) entry (map_mx f M) (i + c - 1 - j) 0
  | Hankel _ _ M => \matrix_(i, j) entry (map_mx f M) (i + j) 0
  | Transpose _ _ e => (evaluate f e)^T
  | Sum _ _ e1 e2 => evaluate f e1 + evaluate f e2
  | Stack _ _ _ e1 e2 => col_mx (evaluate f e1) (evaluate f e2)
  | Product _ _ _ e1 e2 => evaluate f e1 *m evaluate f e2
  | Kronecker _ _ r2 c2 e1 e2 =>
    \matrix_(i, j) (entry (evaluate f e1) (i %/ r2) (j %/ c2) * entry (evaluate f e2) (i %% r2) (j %% c2))
  end.
Definition over_Q r c (e : expression r c) : 'M[rat]_(r, c) := evaluate id e.
Definition modulo p r c (e : expression r c) : 'M['F_p]_(r, c) := evaluate ratr e.

Definition entries r c (M : 'M[rat]_(r, c)) := [seq M x.1 x.2 | x : 'I_r * 'I_c].
Fixpoint stored r c (e : expression r c) : seq rat :=
  match e with
  | Entries _ _ M | Toeplitz _ _ M | Hankel _ _ M => entries M
  | Identity _ | Ones _ _ => [::]
  | Transpose _ _ e => stored e
  | Sum _ _ e1 e2 | Stack _ _ _ e1 e2 | Product _ _ _ e1 e2 | Kronecker _ _ _ _ e1 e2 => stored e1 ++ stored e2
  end.

Section Heights.
Local Open Scope nat_scope.

Definition bit_length n := up_log 2 n.+1.
Definition height (x : rat) := bit_length `|numq x| + (if denq x == 1%R then 0 else bit_length `|denq x|).
Definition heights (s : seq rat) := \sum_(x <- s) height x.
Fixpoint weight r c (e : expression r c) : nat :=
  match e with
  | Entries _ _ M | Toeplitz _ _ M | Hankel _ _ M => heights (entries M)
  | Identity _ => 0
  | Ones r c => bit_length (maxn r c)
  | Transpose _ _ e => weight e
  | Sum _ _ e1 e2 | Stack _ _ _ e1 e2 => weight e1 + weight e2 + 1
  | Product _ _ _ e1 e2 | Kronecker _ _ _ _ e1 e2 => weight e1 + weight e2
  end.

(* The spec's b. The factor k is deg H for a minimal polynomial, and otherwise 1. *)
Definition is_list r c (e : expression r c) := if e is Entries _ _ _ then true else false.
Definition well_formed r c (e : expression r c) := is_list e || (0 < minn r c).
Definition bound r c (e : expression r c) k (value : seq rat) :=
  (if is_list e then weight e * k else minn r c * (weight e + 1)) + heights value + 64.

(* The lock keeps Coq from ever writing out 2^61 in unary. *)
Definition bits := locked 61.
Definition large_primes := [set p : 'I_(2 ^ bits.+1) | (2 ^ bits <= p) && prime p].
Definition in_range b := 8 * b < 2 ^ bits.

(* The one hypothesis that is not proved here: there are more than 2^61/43 primes of 62 bits. *)
Definition enough_primes := 2 ^ bits < 43 * #|large_primes|.

Definition avoids p (s : seq rat) := all (fun x => ~~ (p %| `|denq x|)) s.

End Heights.

Section Exact.
Variable o : options.
Local Notation λ := (security o).
Local Notation reduced := (map_mx ratr).

(* Run the check at each challenge prime, or at the prover's. None divides a denominator of s. *)
Definition at_primes b s (check : nat -> dialogue unit) :=
  require in_range b;
  draw ps from [set ps : {ffun 'I_(repeats λ b (2 ^ bits)) -> _} in ffun_on (mem [set p in large_primes | avoids p s])];
  for_each (codom ps) (fun p => check p).
Definition at_own_prime s (check : nat -> dialogue unit) := receive p : nat; require prime p /\ avoids p s; check p.
Definition images r c (e : expression r c) k value := at_primes (bound e k value) (stored e ++ value).

Definition exact_det n (e : expression n n) v := images e 1 [:: v] (fun p => det o (modulo p e) (ratr v)).
Definition exact_charpoly n (e : expression n.+1 n.+1) (H : {poly rat}) :=
  images e 1 H (fun p => charpoly o (modulo p e) (map_poly ratr H)).
Definition exact_rank n1 n2 (e : expression n1 n2) r :=
  let by_pivots := if scheme_of o is Elimination then true else false in
  run at_own_prime (stored e) (fun p =>
    if by_pivots then eliminate o (modulo p e) r else span λ (modulo p e) r (0 < r)%N false);
  when (r < minn n1 n2)%N (images e 1 [:: r%:R] (fun p =>
    if by_pivots then receive r' : nat; require (r' <= r)%N; eliminate o (modulo p e) r'
    else span λ (modulo p e) r false true)).
Definition exact_kernel n1 n2 cols k (e : expression n1 n2) (kept : 'I_n2 -> 'I_cols) (N : 'M_(cols, k)) :=
  run at_own_prime (stored e ++ entries N) (fun p => span λ (modulo p e) (cols - k) (0 < cols - k)%N false);
  images e 1 (entries N) (fun p => annihilated o (modulo p e) (reduced (rowsub kept N))).
Definition exact_minpoly n (e : expression n.+1 n.+1) (H : {poly rat}) :=
  run at_own_prime (stored e ++ H) (fun p => lower o (modulo p e) (map_poly ratr H));
  images e (deg H) H (fun p => upper o (modulo p e) (map_poly ratr H)).

End Exact.

(** * Linear systems (sections 9.7 and 10.2) *)

Section Systems.
Variables (F : fieldType) (n1 n2 k : nat) (A : 'M[F]_(n1, n2)) (V : 'M[F]_(n1, k)).

(* The three claims. A is the part, and the matrix has `cols` columns, so a solution is unique at the rank `cols`. *)
Definition solvable := exists X, A *m X = V.
Definition solves C (unique : bool) cols := A *m C = V /\ unique = (cols <= \rank A)%N.
Definition determines l (U : 'M_(n2, l)) C := solvable /\ forall X, A *m X = V -> U^T *m X = C.

(* The three rows of system(A, V, U). *)
Definition no_solution := receive y : 'cV_n1; require y^T *m A = 0 /\ y^T *m V != 0; Accept.
Definition solution C unique cols :=
  require A *m C = V;
  when (~~ unique && (cols <= minn n1 n2)%N) (receive x : 'cV_n2; require x != 0 /\ A *m x = 0; Accept).
Definition projection l (U : 'M_(n2, l)) C :=
  receive X : 'M_(n2, k); receive Z : 'M_(n1, l); require [/\ A *m X = V, A^T *m Z = U & U^T *m X = C]; Accept.

End Systems.

Definition solve o (F : finFieldType) n1 n2 k (A : 'M[F]_(n1, n2)) (V : 'M_(n1, k)) C unique cols :=
  run when unique (span (security o) A cols (0 < cols)%N false); solution A V C unique cols.

(* The value is N/d. The nonce only changes the hash, so it has no place here. *)
Section ExactSystems.
Variables (o : options) (n1 n2 k : nat) (e : expression n1 n2) (V : 'M[rat]_(n1, k)).
Local Notation reduced := (map_mx ratr).

(* The statement may hold a U here too, whose entries count in b. *)
Definition exact_no_solution of_U := images o e 1 (of_U ++ entries V) (fun p => no_solution (modulo p e) (reduced V)).
Definition exact_solve N (d : rat) unique cols :=
  let value := entries V ++ entries N ++ [:: d^-1] in
  run when unique (at_own_prime (stored e ++ value) (fun p => span (security o) (modulo p e) cols (0 < cols)%N false));
  images o e 1 value (fun p => solution (modulo p e) (reduced V) (reduced (d^-1 *: N)) unique cols).
Definition exact_projection l (U : 'M_(n2, l)) N (d : rat) :=
  images o e 1 (entries U ++ entries V ++ entries N ++ [:: d^-1])
    (fun p => projection (modulo p e) (reduced V) (reduced U) (reduced (d^-1 *: N))).

End ExactSystems.

(* A true claim may fail at a few primes, after which the prover takes another nonce. *)
Definition at_most_primes (check : nat -> dialogue unit) :=
  exists limit, forall p, (limit < p)%N -> prime p -> accepts (check p).

(** * The signature (section 10.3) *)

(* A is symmetric, and so many of its eigenvalues are above σ, below it and equal to it. C is any field like
   the complex numbers, in which x < y says that y - x is real and positive. *)
Definition has_signature n (A : 'M[rat]_n) (σ : rat) (above below equal : nat) :=
  A^T = A /\ forall (C : numClosedFieldType) (roots : seq C),
  char_poly (map_mx ratr A) = \prod_(x <- roots) ('X - x%:P) ->
  [/\ count (fun x => ratr σ < x) roots = above, count (fun x => x < ratr σ) roots = below &
      count (fun x => x == ratr σ) roots = equal].

(* Pivots at these places, with these values, count as so many positive and negative eigenvalues of M. *)
Inductive counts (I : Type) : seq (I * I) -> seq rat -> nat -> nat -> Prop :=
| NoPivot : counts [::] [::] 0 0
| OnePivot i d places D pos neg of counts places D pos neg :
    counts ((i, i) :: places) (d :: D) ((0 < d)%R + pos) ((d < 0)%R + neg)
| TwoPivots i j d d' places D pos neg of i <> j & 0 < d * d' & counts places D pos neg :
    counts ((i, j) :: (j, i) :: places) (d :: d' :: D) pos.+1 neg.+1.
Definition places r c n (rows cols : 'I_(r + c) -> 'I_n) := [seq (rows (lshift c k), cols (lshift c k)) | k : 'I_r].

(* The changes of sign along the nonzero coefficients, and the number of zeros before the first. *)
Fixpoint changes (last : int) (g : seq int) : nat :=
  if g is x :: g then ((last * x < 0)%R + changes (if x == 0%R then last else x) g)%N else 0%N.
Definition zeros (g : seq int) := find (fun x => x != 0) g.
Definition made_monic (g : {poly int}) : {poly rat} := (lead_coef g)%:~R^-1 *: map_poly intr g.

Definition int_heights (s : seq int) := heights (map intr s).

Section Signature.
Variables (o : options) (n : nat) (e : expression n.+1 n.+1) (σ : rat) (value : seq rat).

(* The check gets the image of M = σI - A, at primes that divide none of the units. *)
Definition signature_bound more := (bound e 1 value + n.+1 * (1 + height σ) + more)%N.
Definition signature_primes more (units : seq int) (check : forall p, 'M['F_p]_n.+1 -> dialogue unit) :=
  at_primes o (signature_bound more) (σ :: stored e ++ [seq z%:~R^-1 | z <- units]) (fun p =>
    draw X : 'M_(n.+1, width [finFieldType of 'F_p] (security o) 1);
    require modulo p e *m X = (modulo p e)^T *m X;
    check p ((ratr σ)%:M - modulo p e)).

Definition signature_by_pivots above below equal :=
  let r := (below + above)%N in
  receive rows : 'I_(r + equal) -> 'I_n.+1; receive cols : 'I_(r + equal) -> 'I_n.+1;
  receive fractions : seq (int * int);
  let D := [seq x.1%:~R / x.2%:~R | x <- fractions] in let integers := unzip1 fractions ++ unzip2 fractions in
  require [/\ bijective rows, bijective cols, size D = r, 0 \notin integers & counts (places rows cols) D below above];
  signature_primes (int_heights integers) integers (fun p M => complete (security o) (mxsub rows cols M) (map ratr D)).

(* The list has each factor as often as its exponent says. *)
Definition signature_by_factors above below equal :=
  receive factors : seq {poly int};
  require all (fun g => 0 < lead_coef g) factors /\ (\sum_(g <- factors) (size g).-1)%N = n.+1;
  require [/\ below = \sum_(g <- factors) changes 0 g, equal = \sum_(g <- factors) zeros g &
              above = \sum_(g <- factors) ((size g).-1 - zeros g - changes 0 g)]%N;
  signature_primes (\sum_(g <- factors) int_heights g) (map lead_coef factors)
    (fun p M => charpoly o M (map_poly ratr (\prod_(g <- factors) made_monic g))).

End Signature.

(** * The Smith normal form (section 10.4) *)

Notation of_int := (map_mx intr).

(* The list has each nonzero invariant factor as often as its count says, so the rank is its length. *)
Definition chain (ds : seq nat) := all (leq 1) ds && sorted dvdn ds.
Definition diagonal n1 n2 (ds : seq nat) : 'M[int]_(n1, n2) := \matrix_(i, j) ((nth 0%N ds i)%:Z *+ (i == j :> nat)).
Definition smith_form n1 n2 (A : 'M[int]_(n1, n2)) ds :=
  exists L R, [/\ L \in unitmx, R \in unitmx & A = L *m diagonal n1 n2 ds *m R].

(* Step 3. *)
Definition moduli_of (ds : seq nat) w := [seq m <- rcons (take (size ds).-1 ds) (last 1 ds %/ w) | 1 < m]%N.
Definition generators n1 n2 (S : 'M[int]_(n1, n2)) (ms : seq nat) (X : 'M_(size ms, n2)) (Y : 'M_(size ms, n1)) :=
  let m (j : 'I_(size ms)) := (nth 0%N ms j)%:Z in
  [/\ forall j i, (m j %| (S *m X^T) i j)%Z, forall j i, (m j %| (Y *m S) j i)%Z &
      forall i j, m i <= m j -> (m i * m j %| (Y *m S *m X^T) i j - m j *+ (i == j))%Z].
Arguments generators {n1 n2} S ms X Y.

Section Smith.
Variables (λ n1 n2 : nat) (A : 'M[int]_(n1, n2)) (ds : seq nat) (value : seq rat).
Local Notation r := (size ds).
Local Notation order := (\prod_(d <- ds) d)%N.
Local Notation o := {| security := λ; scheme_of := Hybrid; block1 := 0; block2 := 0 |}.

(* A minor is P, Q and d. *)
Definition minor c := ('M[int]_(c, n1) * 'M[int]_(n2, c) * int)%type.
Definition minor_heights c (x : minor c) :=
  (heights (entries (of_int x.1.1)) + heights (entries (of_int x.1.2)) + height x.2%:~R)%N.
Definition check_minor p c (S : 'M[int]_(n1, n2)) (x : minor c) :=
  det o (of_int (x.1.1 *m S *m x.1.2) : 'M['F_p]_c) x.2%:~R.
Definition smith_bound more := (bound (Entries (of_int A)) 1 value + more)%N.

(* Steps 2 to 4, with minors and without. *)
Definition smith_by_minors t S :=
  receive minors : seq (minor (r - t));
  require all (fun x => x.2 != 0) minors /\ \big[gcdn/0%N]_(x <- minors) `|x.2|%N = order;
  receive X : _; receive Y : _; require generators S (moduli_of ds 1) X Y;
  at_primes o (smith_bound (\sum_(x <- minors) minor_heights x)) [::] (fun p =>
    run for_each minors (check_minor p S);
    when (r < minn n1 n2)%N (span λ (of_int S : 'M['F_p]_(n1, n2)) (r - t) false true)).
Definition smith_by_det (S : 'M_(n1, n2)) :=
  receive d : int; receive w : nat; receive x : minor r.-1;
  require [/\ n1 = r, n2 = r & `|d|%N = order];
  require [/\ w %| last 1 ds, coprime w (order %/ w) & 1 < w -> coprime w `|x.2|]%N;
  receive X : _; receive Y : _; require generators S (moduli_of ds w) X Y;
  at_primes o (smith_bound (height d%:~R + (1 < w) * minor_heights x)) [::] (fun p =>
    run det o (reshaped r r (of_int A : 'M['F_p]_(n1, n2))) d%:~R; when (1 < w)%N (check_minor p A x)).

Definition smith :=
  receive t : nat; receive rows : 'I_t -> 'I_n1; receive cols : 'I_t -> 'I_n2;
  let B := mxsub rows cols A in
  require [/\ (t <= r)%N, is_trig_mx B & forall k, `|B k k| = 1];
  let S := A - colsub cols A *m invmx B *m rowsub rows A in
  receive with_minors : bool; if with_minors then smith_by_minors t S else smith_by_det S.

End Smith.

(** * The theorems *)

(* Each field of these records is one theorem. Those of section 10 are proved from `enough_primes`. *)

Section Theorems.
Variables (F : finFieldType) (o : options).
Local Notation q := #|F|.
Local Notation λ := (security o).
Local Notation sch := (scheme_of o).
Local Notation "M ^P" := (map_mx polyC M) (at level 8, format "M ^P").
Implicit Types H m : {poly F}.

Record section_4 : Prop := {
  freivalds : forall n1 n2 ρ (M : 'M[F]_(n1, n2)), M != 0 ->
    share (fun W : 'M_(n2, ρ) => M *m W == 0) 1 (q ^ ρ) /\
    share (fun c : 'M_(n1, ρ) * 'M_(n2, ρ) => c.1^T *m M *m c.2 == 0) 2 (q ^ ρ);
  irreducible_meaning : forall m, irreducible m <-> irreducible_poly m;
  many_irreducibles : forall ρ, (0 < ρ)%N ->
    (q ^ ρ <= 2 * (#|[set low : 'rV[F]_ρ | irreducible (monic_of low)]| * ρ))%N;
  (* With k = 8n this is the bound of section 7.1, and with H = 1 that of sections 4.3 and 8.1. *)
  modulus_share : forall ρ k D H (E : {poly F}), (0 < ρ)%N -> H != 0 -> E != 0 -> (deg E <= D)%N ->
    (2 * (D + deg H) <= k <= q ^ ρ)%N ->
    (#|[set low in moduli ρ H | (monic_of low %| E)%R]| * q ^ ρ <= k * #|moduli ρ H|)%N;
  horner_identity : forall n (B : 'M[F]_n.+1) s (m r : {poly F}) (Y V : 'M_(n.+1, s)),
    m \is monic -> (size r <= deg m)%N ->
    let G := horner_rule (fun _ g => B *m g) m r Y V in
    G (deg m) = horner_mx B m *m Y + horner_mx B r *m V /\
    ('X%:M - B^P) *m series (deg m) G = m *: Y^P + r *: V^P - (G (deg m))^P }.

Record section_5 : Prop := {
  det_Gamma : forall n (Γ : layers F n), \det (Gamma Γ) = sign_of Γ }.

(* These hold in every field K, so in Q too. *)
Record section_6 (K : fieldType) : Prop := {
  part_rank : forall n1 n2 k1 k2 (f : 'I_k1 -> 'I_n1) (g : 'I_k2 -> 'I_n2) (A : 'M[K]_(n1, n2)),
    is_part f g A -> \rank A = \rank (mxsub f g A);
  part_det : forall n k1 k2 (f : 'I_k1 -> 'I_n) (g : 'I_k2 -> 'I_n) (A : 'M[K]_n),
    is_part f g A -> (minn k1 k2 < n)%N -> \det A = 0;
  part_kernel : forall n1 n2 k1 k2 (f : 'I_k1 -> 'I_n1) (g : 'I_k2 -> 'I_n2) (A : 'M[K]_(n1, n2)) k (N : 'M_(n2, k)),
    is_part f g A -> A *m N = 0 <-> mxsub f g A *m rowsub g N = 0;
  part_charpoly : forall n k (f : 'I_k -> 'I_n) (A : 'M[K]_n),
    is_part f f A -> char_poly A = 'X^(n - k) * char_poly (mxsub f f A);
  part_minpoly : forall n k (f : 'I_k.+1 -> 'I_n.+1) (A : 'M[K]_n.+1),
    is_part f f A -> k = n \/ (exists spare, row (f spare) A = 0) -> mxminpoly A = mxminpoly (mxsub f f A);
  part_power : forall n k (f : 'I_k.+1 -> 'I_n.+1) (A : 'M[K]_n.+1), is_part f f A ->
    forall s (V : 'M_(n.+1, s)) d, is_part f id V ->
    A ^+ d *m V = (rowsub f 1%:M)^T *m (mxsub f f A ^+ d *m rowsub f V);
  part_terms : forall n k (f : 'I_k.+1 -> 'I_n.+1) (A : 'M[K]_n.+1), is_part f f A ->
    forall s1 s2 (U : 'M_(n.+1, s1)) (V : 'M_(n.+1, s2)) i, is_part f id V ->
    U^T *m A ^+ i *m V = (rowsub f U)^T *m mxsub f f A ^+ i *m rowsub f V }.

Record section_7 : Prop := {
  divisor_sound : forall n (B : 'M_n.+1) H, H != 0 -> (deg H <= n.+1)%N -> shows λ (divisor λ B H) (H %| mxminpoly B);
  divisor_complete : forall n (B : 'M_n.+1) H, H \is monic -> (0 < deg H)%N -> H %| mxminpoly B ->
    accepts (divisor λ B H);
  form_sound : forall r c1 c2 ρ (A : 'M[F]_(r + c1, r + c2)) D (Λ' : 'M_(c1, ρ)) Φ' T,
    (2 * 2 ^ λ <= q ^ ρ)%N -> nonzero r D -> shows λ (form A D Λ' Φ' T) (pivots A = D /\ Λ'^T *m core A *m Φ' = T);
  form_complete : forall r c1 c2 ρ (A : 'M[F]_(r + c1, r + c2)) (Λ' : 'M_(c1, ρ)) Φ',
    0 \notin pivots A -> accepts (form A (pivots A) Λ' Φ' (Λ'^T *m core A *m Φ'));
  complete_sound : forall r c1 c2 (A : 'M[F]_(r + c1, r + c2)) D,
    nonzero r D -> shows λ (complete λ A D) (pivots A = D /\ core A = 0);
  complete_complete : forall r c1 c2 (A : 'M[F]_(r + c1, r + c2)),
    0 \notin pivots A -> core A = 0 -> accepts (complete λ A (pivots A));
  hybrid_sound : forall n (A : 'M[F]_n) r, ensures λ (hybrid λ A r) (fun d => d = \det A);
  hybrid_complete : forall n (A : 'M[F]_n) r (rows cols : 'S_(r + (n - r))),
    let A' := mxsub rows cols (reshaped _ _ A) in (r <= n)%N -> 0 \notin pivots A' -> can_be_cyclic (core A') ->
    reaches (hybrid λ A r) (fun d => d = \det A);
  span_sound : forall n1 n2 (A : 'M[F]_(n1, n2)) r (lower upper : bool),
    shows λ (span λ A r lower upper) ((lower -> r <= \rank A) /\ (upper -> \rank A <= r))%N;
  span_complete : forall n1 n2 (A : 'M[F]_(n1, n2)) r (lower upper : bool),
    (r <= n2)%N -> (lower -> r <= \rank A)%N -> (upper -> \rank A <= r)%N -> accepts (span λ A r lower upper);
  (* The errors of single rounds, as the spec states them: of a pivot, and of the two halves of span. *)
  round_share : forall ρ (e : F) (β : 'rV_ρ) (α : 'cV_ρ) (K : 'M_ρ), ~~ [&& e == 0, β == 0, α == 0 & K == 0] ->
    share (fun c : 'rV_ρ * 'rV_ρ => c.2^T *m (e *: c.1 + β) + (α *m c.1 + K) == 0) 2 (q ^ ρ);
  lower_share : forall n1 n2 N2 r e ρ (A : 'M[F]_(n1, n2)) (P : 'M_(r + e, n1)) (Q : 'M_(n2, N2)), (\rank A < r)%N ->
    share (fun W => [exists C : 'M_(ρ + e, ρ), exists Y, (\rank C == ρ) && (P *m A *m Q *m Y == W *m C)]) 2 (q ^ ρ);
  upper_share : forall n1 n2 N2 ρ (A : 'M[F]_(n1, n2)) (Q : 'M_(n2, N2)), (\rank (A *m Q) < \rank A)%N ->
    share (fun V : 'M_(n2, ρ) => [exists X, A *m (Q *m X - V) == 0]) 1 (q ^ ρ) }.

(* The scheme in o is any scheme, so these cover sections 8.1 to 8.4. *)
Record section_8 : Prop := {
  sequence_sound : forall n s1 s2 (B : 'M[F]_n.+1) (U : 'M_(n.+1, s1)) (V : 'M_(n.+1, s2)) N S,
    shows λ (sequence λ sch B U V N S) (true_terms B U V N S);
  sequence_complete : forall n s1 s2 (B : 'M[F]_n.+1) (U : 'M_(n.+1, s1)) (V : 'M_(n.+1, s2)) N S,
    (0 < N)%N -> true_terms B U V N S -> accepts (sequence λ sch B U V N S);
  power_sound : forall n s (B : 'M[F]_n.+1) (V : 'M_(n.+1, s)) d,
    ensures λ (power λ sch B V d) (fun Z => Z = B ^+ d *m V);
  power_complete : forall n s (B : 'M[F]_n.+1) (V : 'M_(n.+1, s)) d,
    reaches (power λ sch B V d) (fun Z => Z = B ^+ d *m V) }.

Record section_9 : Prop := {
  det_sound : forall n (A : 'M[F]_n) value, shows λ (det o A value) (\det A = value);
  det_complete : forall n (A : 'M[F]_n), can_precondition o A -> accepts (det o A (\det A));
  generator_det : forall n s1 s2 (B : 'M[F]_n.+1) (U : 'M_(n.+1, s1)) (V : 'M_(n.+1, s2)) S a D f g,
    true_terms B U V (a + D) S -> @full_minor _ _ _ S a D n.+1 f g ->
    forall G, generator S a D G -> \det G %= char_poly B;
  rank_sound : forall n1 n2 (A : 'M[F]_(n1, n2)) r, (r <= minn n1 n2)%N -> shows λ (rank o A r) (\rank A = r);
  rank_complete : forall n1 n2 (A : 'M[F]_(n1, n2)), accepts (rank o A (\rank A));
  minpoly_sound : forall n (A : 'M_n.+1) H, H \is monic -> shows λ (minpoly o A H) (mxminpoly A = H);
  minpoly_complete : forall n (A : 'M[F]_n.+1), accepts (minpoly o A (mxminpoly A));
  charpoly_sound : forall n (A : 'M_n.+1) H, H \is monic -> deg H = n.+1 -> shows λ (charpoly o A H) (char_poly A = H);
  charpoly_complete : forall n (A : 'M[F]_n.+1),
    mxminpoly A = char_poly A \/
    (exists (E : finFieldType) (into : {rmorphism F -> E}),
       (2 * n.+1 <= #|E|)%N /\ forall a, can_precondition o (a%:M - map_mx into A)) ->
    accepts (charpoly o A (char_poly A));
  power_claim_sound : forall n s (A : 'M[F]_n.+1) (V : 'M_(n.+1, s)) d Z,
    shows λ (power_claim o A V d Z) (A ^+ d *m V = Z);
  power_claim_complete : forall n s (A : 'M[F]_n.+1) (V : 'M_(n.+1, s)) d, accepts (power_claim o A V d (A ^+ d *m V));
  kernel_sound : forall n1 n2 k (A : 'M[F]_(n1, n2)) (N : 'M_(n2, k)) r,
    shows λ (kernel o A N r) ((r <= \rank A)%N /\ A *m N = 0);
  kernel_complete : forall n1 n2 k (A : 'M[F]_(n1, n2)) (N : 'M_(n2, k)) r,
    (r <= \rank A)%N -> A *m N = 0 -> accepts (kernel o A N r);
  kernel_basis : forall (K : fieldType) n1 n2 k (A : 'M[K]_(n1, n2)) (N : 'M_(n2, k)),
    reduced_form N -> (n2 - k <= \rank A)%N -> A *m N = 0 -> \rank N = k /\ (N^T == kermx A^T)%MS;
  (* The message `root` of section 9.4 gives the embedding that `charpoly` receives here. F is the prime field. *)
  root_embeds : forall (K E : fieldType) (inK : {rmorphism F -> K}) (inE : {rmorphism F -> E}) m x θ,
    irreducible_poly m -> root (map_poly inK m) x -> root (map_poly inE m) θ ->
    (forall y, exists g, y = (map_poly inK g).[x]) ->
    exists into : {rmorphism K -> E}, forall g, into (map_poly inK g).[x] = (map_poly inE g).[θ] }.

Record section_9_7 : Prop := {
  part_system : forall (K : fieldType) n1 n2 k (A : 'M[K]_(n1, n2)) (V : 'M_(n1, k)),
    forall k1 k2 (f : 'I_k1 -> 'I_n1) (g : 'I_k2 -> 'I_n2) X, is_part f g A -> is_part f id V ->
    A *m X = V <-> mxsub f g A *m rowsub g X = rowsub f V;
  no_solution_sound : forall n1 n2 k (A : 'M[F]_(n1, n2)) (V : 'M_(n1, k)), shows λ (no_solution A V) (~ solvable A V);
  no_solution_complete : forall n1 n2 k (A : 'M[F]_(n1, n2)) (V : 'M_(n1, k)),
    ~ solvable A V -> accepts (no_solution A V);
  solve_sound : forall n1 n2 k (A : 'M[F]_(n1, n2)) (V : 'M_(n1, k)) C unique cols, (n2 <= cols)%N ->
    shows λ (solve o A V C unique cols) (solves A V C unique cols);
  solve_complete : forall n1 n2 k (A : 'M[F]_(n1, n2)) (V : 'M_(n1, k)) C unique cols,
    solves A V C unique cols -> accepts (solve o A V C unique cols);
  projection_sound : forall n1 n2 k (A : 'M[F]_(n1, n2)) (V : 'M_(n1, k)) l (U : 'M_(n2, l)) C,
    shows λ (projection A V U C) (determines A V U C);
  projection_complete : forall n1 n2 k (A : 'M[F]_(n1, n2)) (V : 'M_(n1, k)) l (U : 'M_(n2, l)) X,
    A *m X = V -> solvable A^T U -> accepts (projection A V U (U^T *m X)) }.

Record section_10 : Prop := {
  exact_det_sound : forall n (e : expression n n) v, well_formed e -> shows λ (exact_det o e v) (\det (over_Q e) = v);
  exact_det_complete : forall n (e : expression n n) (v := \det (over_Q e)),
    well_formed e -> in_range (bound e 1 [:: v]) ->
    (forall p, prime p -> (2 ^ bits <= p)%N -> can_precondition o (modulo p e)) -> accepts (exact_det o e v);
  exact_charpoly_sound : forall n (e : expression n.+1 n.+1) (H : {poly rat}), H \is monic -> deg H = n.+1 ->
    shows λ (exact_charpoly o e H) (char_poly (over_Q e) = H);
  exact_charpoly_complete : forall n (e : expression n.+1 n.+1) (H := char_poly (over_Q e)),
    in_range (bound e 1 H) -> in_range n.+1 ->
    (forall p a, prime p -> (2 ^ bits <= p)%N -> can_precondition o (a%:M - modulo p e)) ->
    accepts (exact_charpoly o e H);
  exact_rank_sound : forall n1 n2 (e : expression n1 n2) r, well_formed e ->
    shows λ (exact_rank o e r) (\rank (over_Q e) = r);
  exact_rank_complete : forall n1 n2 (e : expression n1 n2) (r := \rank (over_Q e)),
    well_formed e -> in_range (bound e 1 [:: r%:R]) -> accepts (exact_rank o e r);
  exact_kernel_sound : forall n1 n2 cols k (e : expression n1 n2) kept (N : 'M_(cols, k)),
    well_formed e -> injective kept ->
    shows λ (exact_kernel o e kept N) ((cols - k <= \rank (over_Q e))%N /\ over_Q e *m rowsub kept N = 0);
  exact_kernel_complete : forall n1 n2 cols k (e : expression n1 n2) kept (N : 'M_(cols, k)),
    well_formed e -> in_range (bound e 1 (entries N)) ->
    (cols - k <= \rank (over_Q e))%N -> over_Q e *m rowsub kept N = 0 -> accepts (exact_kernel o e kept N);
  exact_minpoly_sound : forall n (e : expression n.+1 n.+1) (H : {poly rat}), H \is monic -> (0 < deg H <= n.+1)%N ->
    shows λ (exact_minpoly o e H) (mxminpoly (over_Q e) = H);
  exact_minpoly_complete : forall n (e : expression n.+1 n.+1) (H := mxminpoly (over_Q e)),
    in_range (bound e (deg H) H) -> accepts (exact_minpoly o e H) }.

Record section_10_2 n1 n2 (e : expression n1 n2) (A := over_Q e) : Prop := {
  exact_no_solution_sound : forall k (V : 'M_(n1, k)) of_U, well_formed e ->
    shows λ (exact_no_solution o e V of_U) (~ solvable A V);
  exact_no_solution_complete : forall k (V : 'M_(n1, k)), ~ solvable A V ->
    at_most_primes (fun p => no_solution (modulo p e) (map_mx ratr V));
  exact_solve_sound : forall k (V : 'M_(n1, k)) N d unique cols, well_formed e -> (n2 <= cols)%N ->
    shows λ (exact_solve o e V N d unique cols) (solves A V (d^-1 *: N) unique cols);
  exact_solve_complete : forall k (V : 'M_(n1, k)) N d unique cols, well_formed e ->
    in_range (bound e 1 (entries V ++ entries N ++ [:: d^-1])) -> solves A V (d^-1 *: N) unique cols ->
    accepts (exact_solve o e V N d unique cols);
  exact_projection_sound : forall k l (V : 'M_(n1, k.+1)) (U : 'M_(n2, l.+1)) N d, well_formed e ->
    shows λ (exact_projection o e V U N d) (determines A V U (d^-1 *: N));
  exact_projection_complete : forall k l (V : 'M_(n1, k)) (U : 'M_(n2, l)) X, A *m X = V -> solvable A^T U ->
    at_most_primes (fun p => projection (modulo p e) (map_mx ratr V) (map_mx ratr U) (map_mx ratr (U^T *m X))) }.

(* Here and in the next record, `value` has the numbers of the statement's value, which only add to b. *)
Record section_10_3 n (e : expression n.+1 n.+1) σ value (A := over_Q e) : Prop := {
  signature_by_pivots_sound : forall above below equal,
    shows λ (signature_by_pivots o e σ value above below equal) (has_signature A σ above below equal);
  signature_by_pivots_complete : A^T = A ->
    exists above below equal (rows cols : 'I_(below + above + equal) -> 'I_n.+1),
    let D := pivots (mxsub rows cols (σ%:M - A)) in
    in_range (signature_bound e σ value (int_heights (map numq D ++ map denq D))) ->
    accepts (signature_by_pivots o e σ value above below equal);
  signature_by_factors_sound : forall above below equal,
    shows λ (signature_by_factors o e σ value above below equal) (has_signature A σ above below equal);
  signature_by_factors_complete : forall factors, A^T = A -> all (fun g => 0 < lead_coef g) factors ->
    \prod_(g <- factors) made_monic g = char_poly (σ%:M - A) ->
    in_range (signature_bound e σ value (\sum_(g <- factors) int_heights g)) ->
    (forall p a, prime p -> (2 ^ bits <= p)%N -> can_precondition o (a%:M - ((ratr σ)%:M - modulo p e))) ->
    exists above below equal, accepts (signature_by_factors o e σ value above below equal) }.

Record section_10_4 value : Prop := {
  part_smith : forall n1 n2 k1 k2 (f : 'I_k1 -> 'I_n1) (g : 'I_k2 -> 'I_n2) (A : 'M[int]_(n1, n2)) ds,
    is_part f g (of_int A : 'M[rat]__) -> chain ds -> (size ds <= minn k1 k2)%N ->
    smith_form (mxsub f g A) ds -> smith_form A ds;
  smith_sound : forall n1 n2 (A : 'M_(n1, n2)) ds, chain ds -> shows λ (smith λ A ds value) (smith_form A ds);
  smith_complete : forall n1 n2 (A : 'M_(n1, n2)) ds, chain ds -> (size ds <= minn n1 n2)%N -> smith_form A ds ->
    let tight (x : minor n1 n2 (size ds)) := \det (x.1.1 *m A *m x.1.2) = x.2 /\ `|x.2|%N = (\prod_(d <- ds) d)%N in
    (exists x, tight x) /\
    forall x, tight x -> in_range (smith_bound A value (minor_heights x)) -> accepts (smith λ A ds value);
  smith_tail_complete : forall ds (A : 'M_(size ds)) w (x : minor _ _ (size ds).-1), chain ds -> smith_form A ds ->
    (w %| last 1 ds)%N -> coprime w ((\prod_(d <- ds) d) %/ w) -> \det (x.1.1 *m A *m x.1.2) = x.2 ->
        coprime w `|x.2| ->
    in_range (smith_bound A value (height (\det A)%:~R + (1 < w) * minor_heights x)) ->
    accepts (smith_by_det λ A ds value A) }.

(* The four rules of section 11 are the cases of `ensures`, with False for P. So they hold from the start of any
   false claim above, and a live checker that draws n challenges accepts it with probability at most n 2^-λ. *)
Record section_11 : Prop := {
  false_claim_doomed : forall R (d : dialogue R) (claim : Prop), shows λ d claim -> ~ claim -> doomed λ d;
  false_det_doomed : forall n (A : 'M[F]_n) value, \det A <> value -> doomed λ (det o A value);
  doomed_wins : forall R (d : dialogue R) n p, doomed λ d -> wins d n p -> p <= n%:R / (2 ^ λ)%:R;
  accepted_wins : forall R (d : dialogue R), accepts d -> exists n, wins d n 1 }.

End Theorems.

Definition all_theorems := forall (F : finFieldType) (K : fieldType) (o : options),
  [/\ section_4 F, section_5 F, section_6 K, section_7 F o & section_8 F o] /\
  [/\ section_9 F o, section_9_7 F o & section_11 F o] /\
  (enough_primes -> [/\ section_10 o, forall n1 n2 e, @section_10_2 o n1 n2 e,
                        forall n e σ value, @section_10_3 o n e σ value & forall value, section_10_4 o value]).
