(* Section 11: the rules by which dialogues compose, and what round-by-round soundness gives. *)
From mathcomp Require Import all_ssreflect all_algebra.
From wproof Require Import Statements.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory Num.Theory Order.Theory.

Section Rules.
Variable λ : nat.

Lemma almostT (T : finType) (C : {set T}) (P : T -> Prop) : (forall c, P c) -> almost_all λ C P.
Proof. by exists set0; rewrite ?cards0. Qed.

Lemma almostW_in (T : finType) (C : {set T}) (P Q : T -> Prop) :
  almost_all λ C P -> (forall c, c \in C -> P c -> Q c) -> almost_all λ C Q.
Proof. by case=> L small h PQ; exists L => // c cC cL; apply/PQ/h. Qed.

Lemma almostW (T : finType) (C : {set T}) (P Q : T -> Prop) :
  almost_all λ C P -> (forall c, P c -> Q c) -> almost_all λ C Q.
Proof. by move=> h PQ; apply: almostW_in h _ => c _ /PQ. Qed.

(* Many tests share a challenge at no cost, since one false claim is enough to expose. *)
Lemma almost_each (T : finType) (C : {set T}) (V : eqType) J (test : nat -> T -> Prop) (x y : nat -> V) :
  (forall j, almost_all λ C (fun c => test j c -> x j = y j)) ->
  almost_all λ C (fun c => (forall j, j < J -> test j c) -> forall j, j < J -> x j = y j).
Proof.
move=> h; case: (pickP (fun j : 'I_J => x j != y j)) => [j /eqP ne | eq].
  by apply: almostW (h j) _ => c H all; case: ne; apply/H/all.
by apply: almostT => c _ j jJ; apply/eqP/negbFE/(eq (Ordinal jJ)).
Qed.

Lemma ensuresW R (d : dialogue R) (P Q : R -> Prop) : ensures λ d P -> (forall x, P x -> Q x) -> ensures λ d Q.
Proof.
move=> h PQ; elim: d h => //= [X k IH h /h /IH //| T k IH h m | T C k IH h]; first exact: IH.
exact: almostW h _.
Qed.

Lemma ensuresT R (d : dialogue R) (P : R -> Prop) : (forall x, P x) -> ensures λ d P.
Proof. by move=> h; elim: d => //= T C k; apply: almostT. Qed.

Lemma ensures_bind R R' (d : dialogue R) (k : R -> dialogue R') (P : R -> Prop) Q :
  ensures λ d P -> (forall x, P x -> ensures λ (k x) Q) -> ensures λ (bind d k) Q.
Proof.
move=> h PQ; elim: d h => //= [X d IH h /h /IH //| T d IH h m | T C d IH h]; first exact: IH.
exact: almostW h _.
Qed.

Lemma shows_when (b : bool) d (P : Prop) : (b -> shows λ d P) -> shows λ (when b d) (b -> P).
Proof. by case: b => // /(_ isT) h; apply: ensuresW h _. Qed.

Lemma shows_each (T : eqType) (s : seq T) d (P : T -> Prop) :
  (forall x, x \in s -> shows λ (d x) (P x)) -> shows λ (for_each s d) (forall x, x \in s -> P x).
Proof.
elim: s => //= x s IH h; apply: ensures_bind (h x (mem_head _ _)) _ => _ Px.
apply: ensuresW (IH _) _ => [y ys | _ Ps y /predU1P[-> | /Ps] //].
by apply: h; rewrite inE ys orbT.
Qed.

End Rules.

Lemma reaches_bind R R' (d : dialogue R) (k : R -> dialogue R') (P : R -> Prop) Q :
  reaches d P -> (forall x, P x -> reaches (k x) Q) -> reaches (bind d k) Q.
Proof.
move=> h PQ; elim: d h => //= [X d IH [x /IH] //| T d IH [m /IH] | T C d IH [C0 h]]; first by exists m.
by split=> // c /h /IH.
Qed.

Lemma reaches_draw R (T : finType) (c0 : T) (k : T -> dialogue R) P :
  (forall c, reaches (k c) P) -> reaches (Draw setT k) P.
Proof. by split=> //; apply/set0Pn; exists c0. Qed.

Lemma accepts_when (b : bool) d : (b -> accepts d) -> accepts (when b d).
Proof. by case: b => //; apply. Qed.

Lemma accepts_each (T : eqType) (s : seq T) d : (forall x, x \in s -> accepts (d x)) -> accepts (for_each s d).
Proof.
elim: s => //= x s IH h; apply: reaches_bind (h x (mem_head _ _)) _ => _ _.
by apply: IH => y ys; apply: h; rewrite inE ys orbT.
Qed.

Lemma false_claim_doomed λ R (d : dialogue R) (claim : Prop) : shows λ d claim -> ~ claim -> doomed λ d.
Proof. by move=> h no; apply: ensuresW h _. Qed.

Local Open Scope ring_scope.

Lemma wins_le1 R (d : dialogue R) n p : wins d n p -> p <= 1.
Proof.
have le0 (x : rat) : x <= 0 -> x <= 1 by move/le_trans; apply.
elim: d n p => [x | | X k IH | T k IH | T C k IH] n p [/le0 // | ] //=; first by case=> _ /IH.
  by case=> m /IH.
case=> _ [f h /le_trans]; apply; have [-> | C0] := posnP #|C|; first by rewrite invr0 mulr0.
by rewrite ler_pdivr_mulr ?ltr0n // mul1r -sumr_const; apply: ler_sum => c /h /IH.
Qed.

Lemma doomed_wins λ R (d : dialogue R) n p : doomed λ d -> wins d n p -> p <= n%:R / (2 ^ λ)%:R.
Proof.
rewrite /doomed; set e : rat := (2 ^ λ)%:R; have e0 : 0 < e by rewrite ltr0n expn_gt0.
have pos k : 0 <= k%:R / e by rewrite divr_ge0 ?ler0n ?ltW.
have le0 k (x : rat) : x <= 0 -> x <= k%:R / e by move/le_trans; apply.
elim: d n p => [x | | X k IH | T k IH | T C k IH] n p D [/le0 // | ] //=.
- by case=> /D; apply: IH.
- by case=> m; apply: IH (D m).
case: n => [[] // | n] [_ [f h /le_trans]]; apply; case: D => L small D.
have [-> | C0] := posnP #|C|; first by rewrite invr0 mulr0.
rewrite ler_pdivr_mulr ?ltr0n //; apply: (@le_trans _ _ (\sum_(c in C) ((c \in L)%:R + n%:R / e))).
  apply: ler_sum => c cC; case: (boolP (c \in L)) => cL; last by rewrite add0r; apply: IH (D c cC cL) (h c cC).
  by apply: le_trans (wins_le1 (h c cC)) _; rewrite ler_addl.
rewrite big_split /= sumr_const [n.+1%:R]mulrS !mulrDl [n%:R / e * _]mulr_natr ler_add2r mul1r.
rewrite ler_pdivl_mull // mulrC -natr_sum -natrM ler_nat; apply: leq_trans small; rewrite leq_mul //.
by rewrite -sum1_card big_mkcond [X in (_ <= X)%N]big_mkcond; apply: leq_sum => c _; do 2 case: (c \in _).
Qed.

Lemma accepted_wins R (d : dialogue R) : accepts d -> exists n, wins d n 1.
Proof.
move=> h; suff [n many] : exists n, forall m, (n <= m)%N -> wins d m 1 by exists n; apply: many.
elim: d h => [x | // | X k IH [x /IH[n h]] | T k IH [x /IH[n h]] | T C k IH [C0 all]].
- by exists 0%N; right.
- by exists n => m /h; right.
- by exists n => m /h; right; exists x.
have /fin_all_exists[n h] c : exists n, c \in C -> forall m, (n <= m)%N -> wins (k c) m 1.
  by case: (boolP (c \in C)) => [/all/IH[n] | ]; [exists n | exists 0%N].
exists (\max_c n c).+1 => -[// | m] le; right; split=> //; exists (fun=> 1) => [c /h | ].
  by apply; apply: leq_trans (leq_bigmax c) le.
by rewrite sumr_const divff // pnatr_eq0 cards_eq0.
Qed.
