(* Section 10.4: the certificate of the Smith normal form. *)
From mathcomp Require Import all_ssreflect all_fingroup all_algebra zify.
From wproof Require Import Statements Dialogues Part Pivots Span Claims Heights Images Invariants.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory Num.Theory Order.Theory.
Local Open Scope ring_scope.

Notation size_of M := (heights (entries (of_int M))).

(** The sizes of determinants. *)

Definition minors_le m n (M : 'M[int]_(m, n)) h := forall k (f : 'I_k -> 'I_m) g, (`|\det (mxsub f g M)| <= 2 ^ h)%N.

Lemma int_minors m n (A : 'M[int]_(m, n)) : minors_le A (size_of A).
Proof.
move=> k f g; have [/injectiveP injf | /injectivePn[i [j ij E]]] := boolP (injectiveb f); last first.
  by rewrite (determinant_alternate ij) // => l; rewrite !mxE E.
have [/injectiveP injg | /injectivePn[i [j ij E]]] := boolP (injectiveb g); last first.
  by rewrite -det_tr (determinant_alternate ij) // => l; rewrite !mxE E.
have := bounded_low (bounded_det (fits_sub (fits_entries (of_int A)) injf injg)).
by rewrite -map_mxsub det_map_mx /low numq_int.
Qed.

Lemma absz_sum (I : finType) (z : I -> int) : (`|(\sum_i z i)%R| <= \sum_i `|z i|)%N.
Proof. by elim/big_rec2: _ => // i a b _; lia. Qed.

(* The determinant is linear in each row of P M. *)
Lemma det_product_le c n (P : 'M[int]_(c, n)) (M : 'M_(n, c)) h :
  (forall f, `|\det (rowsub f M)| <= 2 ^ h)%N -> (`|\det (P *m M)| <= 2 ^ (size_of P + h))%N.
Proof.
move=> le; have -> : \det (P *m M) = \sum_(f : {ffun 'I_c -> 'I_n}) (\prod_i P i (f i)) * \det (rowsub f M).
  under [RHS]eq_bigr do rewrite mulr_sumr.
  rewrite exchange_big; apply: eq_bigr => s _; under eq_bigr do rewrite mxE.
  rewrite bigA_distr_bigA mulr_sumr; apply: eq_bigr => f _; rewrite mulrCA -big_split; congr (_ * _).
  by apply: eq_bigr => i _; rewrite mxE.
apply: leq_trans (absz_sum _) _; apply: (@leq_trans ((\prod_i \sum_j `|P i j|) * 2 ^ h)).
  by rewrite bigA_distr_bigA big_distrl; apply: leq_sum => f _; rewrite abszM (big_morph _ abszM erefl) leq_mul.
rewrite expnD leq_mul // heights_entries expn_sum; apply: leq_prod => i _; under [X in (_ ^ X)%N]eq_bigr do rewrite mxE.
exact/ltnW/sum_lt_heights.
Qed.

Lemma difference_le (z d : int) h : (`|z| <= 2 ^ h)%N -> (`|(z - d)%R| <= 2 ^ (h + height d%:~R))%N.
Proof.
have := bit_lengthP `|d|; have : (0 < 2 ^ h)%N by rewrite expn_gt0.
have : (`|(z - d)%R| <= `|z| + `|d|)%N by lia.
by rewrite height_int expnD; do 2!move: (2 ^ _)%N => ?; do 3!move: (absz _) => ?; nia.
Qed.

Definition error n1 n2 c (S : 'M[int]_(n1, n2)) (x : minor n1 n2 c) := \det (x.1.1 *m S *m x.1.2) - x.2.

Lemma error_le n1 n2 c (S : 'M_(n1, n2)) (x : minor n1 n2 c) h :
  minors_le S h -> (`|error S x| <= 2 ^ (h + minor_heights x))%N.
Proof.
move=> le; rewrite /minor_heights (addnA h); apply: difference_le; rewrite (addnCA h) -mulmxA;
    apply: det_product_le => f.
rewrite -mul_rowsub_mx -det_tr trmx_mul addnC -heights_tr map_trmx; apply: det_product_le => g.
by rewrite -det_tr trmx_mxsub trmxK -mxsubcr.
Qed.

(** Unit pivots. *)

Section Core.
Variables (n1 n2 t : nat) (A : 'M[int]_(n1, n2)) (rows : 'I_t -> 'I_n1) (cols : 'I_t -> 'I_n2).
Local Notation B := (mxsub rows cols A).
Local Notation S := (A - colsub cols A *m invmx B *m rowsub rows A).

Lemma core_rank (F : fieldType) : (\rank (of_int A : 'M[F]__) <= \rank (of_int S : 'M[F]__) + t)%N.
Proof.
rewrite -{1}(subrK (colsub cols A *m invmx B *m rowsub rows A) A) map_mxD (leq_trans (mxrank_add _ _)) //.
by rewrite leq_add2l map_mxM mulmx_max_rank.
Qed.

Hypothesis det_B : `|\det B|%N = 1%N.

Lemma unit_B : B \in unitmx.
Proof. by rewrite unitmxE; case: (\det B) det_B => [[|[]] | []]. Qed.

Lemma bordered_det c (P : 'M_(c, n1)) (Q : 'M_(n2, c)) :
  `|\det (col_mx (rowsub rows 1%:M) P *m A *m row_mx (colsub cols 1%:M) Q)|%N = `|\det (P *m S *m Q)|%N.
Proof.
rewrite mul_col_mx mul_col_row -rowsubE !mulmx_colsub !mulmx1 -mxsubcr -mulmx_colsub.
have -> : block_mx B (rowsub rows A *m Q) (P *m colsub cols A) (P *m A *m Q) =
    block_mx 1%:M 0 (P *m colsub cols A *m invmx B) 1%:M *m block_mx B (rowsub rows A *m Q) 0 (P *m S *m Q).
  by rewrite mulmx_block !mul1mx !mul0mx !addr0 mulmxKV ?unit_B // mulmxBr mulmxBl !mulmxA addrC subrK.
by rewrite det_mulmx det_lblock det_ublock !det1 !mul1r abszM det_B mul1n.
Qed.

Lemma core_minors h : minors_le A h -> minors_le S h.
Proof.
move=> le k f g; rewrite mxsubcr rowsubE -[_ *m S]mulmx1 -mulmx_colsub -bordered_det.
pose join n (u : 'I_t -> 'I_n) (v : 'I_k -> 'I_n) i := match split i with inl a => u a | inr b => v b end.
have -> : col_mx (rowsub rows 1%:M) (rowsub f 1%:M) = rowsub (join _ rows f) 1%:M :> 'M[int]__.
  by apply/matrixP => i j; rewrite !mxE /join; case: split => a; rewrite mxE ?mxE.
have -> : row_mx (colsub cols 1%:M) (colsub g 1%:M) = colsub (join _ cols g) 1%:M :> 'M[int]__.
  by apply/matrixP => i j; rewrite !mxE /join; case: split => a; rewrite mxE ?mxE.
by rewrite -rowsubE mulmx_colsub mulmx1 -mxsubcr.
Qed.

Lemma core_generators ms X Y : generators S ms X Y -> exists X' Y', generators A ms X' Y'.
Proof.
pose Q := 1%:M - colsub cols 1%:M *m invmx B *m rowsub rows A; pose P :=
    1%:M - colsub cols A *m invmx B *m rowsub rows 1%:M.
have AQ : A *m Q = S by rewrite mulmxBr mulmx1 !mulmxA mulmx_colsub mulmx1.
have PA : P *m A = S by rewrite mulmxBl mul1mx -(mulmxA _ _ A) -rowsubE.
move=> gen; exists (X *m Q^T), (Y *m P); apply: (@move_generators _ _ _ _ _ A P Q 1%:M 1%:M) gen;
    rewrite ?mul1mx ?mulmx1 //.
rewrite -mulmxA AQ mulmxBl mul1mx -(mulmxA _ _ S) [rowsub rows 1%:M *m _]mulmxBr !(mulmxA (rowsub rows 1%:M)) -!rowsubE
    -mxsubrc.
by rewrite mulmxV ?unit_B // mul1mx subrr mulmx0 subr0.
Qed.

End Core.

Lemma rank_of_det (F : fieldType) n1 n2 c (A : 'M[int]_(n1, n2)) (P : 'M_(c, n1)) Q :
  (\det (P *m A *m Q))%:~R != 0 :> F -> (c <= \rank (of_int A : 'M[F]__))%N.
Proof.
rewrite -det_map_mx -unitfE -unitmxE => /mxrank_unit {1}<-; rewrite !map_mxM.
exact: leq_trans (mxrankM_maxl _ _) (mxrankM_maxr _ _).
Qed.

Section Smith.
Hypothesis enough : enough_primes.
Variables (λ : nat) (value : seq rat).
Local Notation o := {| security := λ; scheme_of := Hybrid; block1 := 0; block2 := 0 |}.

(* Integers that are zero modulo each challenge prime are zero. *)
Lemma integers_zero n1 n2 (A : 'M_(n1, n2)) more check (zs : seq int) :
  (forall z, z \in zs -> `|z| <= 2 ^ (size_of A + more))%N ->
  (forall p, prime p -> shows λ (check p) (forall z, z \in zs -> z%:~R = 0 :> 'F_p)) ->
  shows λ (at_primes o (smith_bound A value more) [::] check) (forall z, z \in zs -> z = 0).
Proof.
move=> le h; have [/allP zero | /allPn[z zs_z nz]] := boolP (all (pred1 0) zs).
  by apply: (ensuresT λ (at_primes _ _ _ _)) => _ z /zero/eqP.
apply: ensuresW (@at_primes_sound enough o _ _ _ z%:~R _ _ _) _ => [ | | p pp _ | _ /eqP].
- by rewrite /denominator big_nil expn_gt0.
- by rewrite /low numq_int (leq_trans (le z zs_z)) // leq_exp2l // /smith_bound /bound /=; lia.
- by apply: ensuresW (h p pp) _ => _ /(_ z zs_z); rewrite /lost numq_int => ->.
by rewrite intr_eq0 => E; case/negP: nz.
Qed.

Lemma check_minor_sound p n1 n2 c (S : 'M_(n1, n2)) (x : minor n1 n2 c) :
  shows λ (check_minor λ p S x) ((error S x)%:~R = 0 :> 'F_p).
Proof. by apply: ensuresW (det_sound o _ _) _ => _; rewrite det_map_mx rmorphB /= => ->; rewrite subrr. Qed.

Lemma check_minor_complete p n1 n2 c (S : 'M_(n1, n2)) (P : 'M_(c, n1)) Q :
  accepts (check_minor λ p S (P, Q, \det (P *m S *m Q))).
Proof. by rewrite /check_minor /= -det_map_mx; apply: det_complete. Qed.

Lemma by_minors_sound n1 n2 (A : 'M_(n1, n2)) ds t (rows : 'I_t -> _) cols : chain ds -> (t <= size ds)%N ->
  `|\det (mxsub rows cols A)|%N = 1%N ->
  shows λ (smith_by_minors λ A ds value t (A - colsub cols A *m invmx (mxsub rows cols A) *m rowsub rows A))
      (smith_form A ds).
Proof.
move=> cd tr unit; rewrite /smith_by_minors;
    cbn [ensures] => minors [/allP nz gcd] X Y /(core_generators unit)[X' [Y' gen]].
have := core_rank A rows cols; have := bordered_det unit; have := core_minors unit (int_minors A).
move: (A - _) => S small bordered ranks; have [ts [ct fit form]] := smith_exists A.
have [f [g [_ _]]] := full_minor_exists (of_int A : 'M[rat]__); rewrite -map_mxsub det_map_mx intr_eq0 => top.
pose high := (size ds < \rank (of_int A : 'M[rat]__))%N; pose z := if high then \det (mxsub f g A) else 0.
apply: ensuresW (@integers_zero _ _ A _ _ (z :: map (error S) minors) _ _) _.
- move=> _ /predU1P[-> | /mapP[x xs ->]].
    by rewrite /z; case: (high) => //; apply: leq_trans (int_minors _ _ _) _; rewrite leq_exp2l ?leq_addr.
  by apply: leq_trans (error_le x small) _; rewrite leq_exp2l // leq_add2l (big_rem x) //= leq_addr.
- move=> p pp; apply: ensures_bind (shows_each (fun x _ => check_minor_sound p S x)) _ => _ dets.
  apply: ensuresW (shows_when (fun _ => span_sound _ _ _ _ _)) _ => _ upper _ /predU1P[-> | /mapP[x /dets E -> //]].
  rewrite /z; case: ifP => // lt; have [|_ /(_ isT) le] :=
      upper; first by rewrite (leq_trans lt) // leq_min rank_leq_row rank_leq_col.
  apply/eqP; apply: contraLR lt; rewrite -det_map_mx map_mxsub -leqNgt => /minor_rank/leq_trans; apply.
  by apply: leq_trans (ranks _) _; rewrite -[X in (_ <= X)%N](subnK tr) leq_add2r.
move=> _ zero; have dets x : x \in minors -> exists (P : 'M_(size ds, n1)) Q, `|\det (P *m A *m Q)|%N = `|x.2|%N.
  move=> xs; have /subr0_eq <- : error S x = 0 by apply: zero; rewrite inE map_f ?orbT.
  by rewrite -bordered; move: (col_mx _ _) (row_mx _ _); rewrite subnKC // => P Q; exists P, Q.
have len : size ds = size ts.
  rewrite -(smith_rank_Q ct fit form); apply/eqP; rewrite eqn_leq; apply/andP; split; last first.
    by rewrite leqNgt -/high; apply: contra top => h; have := zero z (mem_head _ _); rewrite /z h => ->.
  case: (minors) gcd nz dets (chain_gt0 cd) => [<- | x s _ /(_ x (mem_head _ _)) x0 /(_ x (mem_head _ _))[P [Q E]] _];
      first by rewrite big_nil.
  by apply: (@rank_of_det _ _ _ _ _ P Q); rewrite intr_eq0 -absz_eq0 E absz_eq0.
rewrite (@same_factors ds ts 1) ?coprime1n // => [l e | | l pl]; first exact: (summand ct fit form gen).
  rewrite -gcd [X in (_ %| X)%N]big_seq; apply: (big_ind (dvdn (\prod_(t <- ts) t)%N)) => [|a b|x xs];
      first exact: dvdn0.
    by rewrite dvdn_gcd => ->.
  by have := dets x xs; move: `|x.2|%N => d; rewrite len => -[P [Q <-]]; apply: order_divides.
by rewrite Euclid_dvd1.
Qed.

Lemma square_order n (A : 'M[int]_n) ts : size ts = n -> smith_form A ts -> `|\det A|%N = (\prod_(t <- ts) t)%N.
Proof.
move=> len form; case: n / len in A form *; have fit : (size ts <= minn (size ts) (size ts))%N by rewrite minnn.
apply/eqP; rewrite eqn_dvd; apply/andP; split; last by have := order_divides fit form 1%:M 1%:M; rewrite mul1mx mulmx1.
have [P [Q /(congr1 absz) /= <-]] := order_reached fit form.
by rewrite !det_mulmx !abszM dvdn_mulr // dvdn_mull.
Qed.

Lemma by_det_sound n1 n2 (A S : 'M_(n1, n2)) ds : chain ds ->
  (forall ms X Y, generators S ms X Y -> exists X' Y', generators A ms X' Y') ->
      shows λ (smith_by_det λ A ds value S) (smith_form A ds).
Proof.
move=> cd lift; rewrite /smith_by_det;
    cbn [ensures] => d w x [E1 E2 order] [wd co cox] X Y /lift[X' [Y' gen]] {X Y S lift}.
move: A x X' Y' gen cox; rewrite {}E1 {}E2 => A x X Y gen cox; have [ts [ct fit form]] := smith_exists A.
apply: ensuresW (@integers_zero _ _ A _ _ [:: \det A - d; if (1 < w)%N then error A x else 0] _ _) _.
- move=> z /[!inE] /orP[] /eqP->.
    have := int_minors A id id; rewrite mxsub_id => /(difference_le d)/leq_trans; apply.
    by rewrite leq_exp2l // addnA leq_addr.
  by case: (1 < w)%N => //; apply: leq_trans (error_le x (int_minors A)) _;
      rewrite leq_exp2l // mul1n leq_add2l leq_addl.
- move=> p pp; apply: ensures_bind (det_sound o _ _) _ => _; rewrite det_reshaped // det_map_mx => E.
  apply: ensuresW (shows_when (fun _ => check_minor_sound p A x)) _ => _ tail z /[!inE] /orP[] /eqP->.
    by rewrite rmorphB E subrr.
  by case: ifP tail => // _; apply.
move=> _ zero; have /subr0_eq Ed := zero _ (mem_head _ _); have len : size ts = size ds.
  rewrite -(smith_rank_Q ct fit form) mxrank_unit // unitmxE unitfE det_map_mx intr_eq0 -absz_gt0 Ed order.
  exact: chain_gt0.
have same : (\prod_(t <- ts) t = \prod_(d <- ds) d)%N by rewrite -(square_order len form) Ed.
suff E : ds = ts by move: form; rewrite -E.
apply: (same_factors cd ct (esym len) wd co) => [l e | | l pl lw]; rewrite ?same //;
    first exact: (summand ct fit form gen).
split=> //; have w1 : (1 < w)%N.
  apply: leq_trans (prime_gt1 pl) (dvdn_leq (dvdn_gt0 _ wd) lw).
  by have := mem_last 1%N ds; rewrite inE => /predU1P[-> // | /(allP (andP cd).1)].
have /subr0_eq Ex : error A x = 0 by apply: zero; rewrite w1 !inE eqxx orbT.
have := @rank_of_det (GF l) _ _ _ A x.1.1 x.1.2;
    rewrite Ex int_in_GF // -prime_coprime // (coprime_dvdl lw) ?cox // => /(_ isT).
rewrite (smith_rank fit form) (@eq_count _ _ (predC (dvdn l))) => [|t]; last by rewrite /= (dvdn_charf (char_Fp pl)).
by have := count_predC (dvdn l) ts; rewrite len; do 2!move: (count _ _) => ?; lia.
Qed.

Theorem smith_sound n1 n2 (A : 'M_(n1, n2)) ds : chain ds -> shows λ (smith λ A ds value) (smith_form A ds).
Proof.
move=> cd; rewrite /smith; cbn [ensures] => t rows cols [tr trig ones].
have unit : `|\det (mxsub rows cols A)|%N = 1%N.
  by rewrite det_trig // (big_morph _ abszM erefl) big1 // => k _; have := ones k; rewrite -abszE => -[].
by case; [apply: by_minors_sound | apply: by_det_sound => //; apply: core_generators].
Qed.

Lemma no_units n1 n2 (A : 'M_(n1, n2)) ds (b : bool) :
  accepts (if b then smith_by_minors λ A ds value 0 A else smith_by_det λ A ds value A) -> accepts (smith λ A ds value).
Proof.
move=> h; exists 0%N, (widen_ord (leq0n _)), (widen_ord (leq0n _)); cbv zeta; split; first by split=> // [|[] //];
    apply/is_trig_mxP => -[].
by exists b; rewrite [rowsub _ _]flatmx0 mulmx0 subr0.
Qed.

Theorem smith_complete n1 n2 (A : 'M_(n1, n2)) ds : chain ds -> (size ds <= minn n1 n2)%N -> smith_form A ds ->
  let tight (x : minor n1 n2 (size ds)) := \det (x.1.1 *m A *m x.1.2) = x.2 /\ `|x.2|%N = (\prod_(d <- ds) d)%N in
  (exists x, tight x) /\ forall x, tight x -> in_range (smith_bound A value (minor_heights x)) ->
      accepts (smith λ A ds value).
Proof.
move=> cd fit form; split=> [|[[P Q] d] /= [<- order] range].
  by have [P [Q E]] := order_reached fit form; exists (P, Q, Posz (\prod_(d <- ds) d)).
apply: (@no_units _ _ _ _ true); rewrite /smith_by_minors subn0; exists [:: (P, Q, \det (P *m A *m Q))].
split; first by rewrite big_cons big_nil gcdn0 /= andbT -absz_gt0 order chain_gt0.
have [X [Y gen]] := generators_exist fit form (dvd1n _) (coprime1n _); exists X, Y; split=> //.
apply: at_primes_complete; rewrite ?big_seq1 /denominator ?big_nil ?expn_gt0 // => p _ _ _.
apply: (@reaches_bind _ _ _ _ (fun=> True)) => [|_ _].
  by apply: accepts_each => _ /[!inE] /eqP->; apply: check_minor_complete.
apply: accepts_when => _; apply: span_complete => //; first by lia.
by rewrite (smith_rank fit form) count_size.
Qed.

Theorem smith_tail_complete ds (A : 'M_(size ds)) w (x : minor _ _ (size ds).-1) : chain ds -> smith_form A ds ->
  (w %| last 1 ds)%N -> coprime w ((\prod_(d <- ds) d) %/ w) -> \det (x.1.1 *m A *m x.1.2) = x.2 -> coprime w `|x.2| ->
  in_range (smith_bound A value (height (\det A)%:~R + (1 < w) * minor_heights x)) ->
      accepts (smith_by_det λ A ds value A).
Proof.
case: x => -[P Q] d /= cd form wd co <- cox range; have fit : (size ds <= minn (size ds) (size ds))%N by rewrite minnn.
exists (\det A), w, (P, Q, \det (P *m A *m Q)); split; first by rewrite (square_order erefl form).
split; first by split.
have [X [Y gen]] := generators_exist fit form wd co; exists X, Y; split=> //.
apply: (@at_primes_complete enough o _ [::] (fun p => run det o (reshaped _ _ (of_int A : 'M['F_p]__)) (\det A)%:~R;
  when (1 < w)%N (check_minor λ p A (P, Q, _))) range) => [|p _ _ _]; first by rewrite /denominator big_nil expn_gt0.
apply: (@reaches_bind _ _ _ _ (fun=> True)) => [|_ _]; last by apply: accepts_when => _; apply: check_minor_complete.
by rewrite /reshaped conform_mx_id -det_map_mx; apply: det_complete.
Qed.

End Smith.

(* The part has the Smith form of the matrix. *)
Theorem part_smith n1 n2 k1 k2 (f : 'I_k1 -> 'I_n1) (g : 'I_k2 -> 'I_n2) (A : 'M[int]_(n1, n2)) ds :
  is_part f g (of_int A : 'M[rat]__) -> chain ds -> (size ds <= minn k1 k2)%N -> smith_form (mxsub f g A) ds ->
      smith_form A ds.
Proof.
move=> part cd fit form; have [ts [ct fit' form']] := smith_exists A.
have len : size ds = size ts by rewrite -(smith_rank_Q cd fit form) -(smith_rank_Q ct fit' form') map_mxsub -part_rank.
pose P : 'M[int]__ := rowsub f 1%:M; pose Q : 'M[int]__ := (rowsub g 1%:M)^T.
have inj m n : injective (of_int : 'M[int]_(m, n) -> 'M[rat]__).
  by move=> M N /matrixP E; apply/matrixP => i j; have := E i j; rewrite !mxE => /intr_inj.
have keepE m k (h : 'I_k -> 'I_m) : of_int (rowsub h 1%:M) = keep [fieldType of rat] h by rewrite map_mxsub map_mx1.
have E : P *m A *m Q = mxsub f g A by apply: inj; rewrite !map_mxM -map_trmx !keepE map_mxsub mxsub_keep.
have [injf injg _] := part; have [X [Y gen]] := generators_exist fit form (dvd1n _) (coprime1n _).
have {}gen : generators A (moduli_of ds 1) (X *m Q^T) (Y *m P).
  apply: (@move_generators _ _ _ _ _ A P Q P^T Q^T) gen => //; apply: inj;
      rewrite !map_mxM ?trmxK -?map_trmx !keepE map_mxsub {1}(from_part part).
    by rewrite -(mulmxA _ (keep _ g)) keepK // mulmx1.
  by rewrite !mulmxA keepK // mul1mx.
rewrite (@same_factors ds ts 1) ?coprime1n // => [l e | | l pl];
    [exact: (summand ct fit' form' gen) | | by rewrite Euclid_dvd1].
have := order_reached fit form; rewrite len => -[P' [Q' /(congr1 absz) /= <-]].
by rewrite -E !mulmxA -(mulmxA _ Q); apply: order_divides.
Qed.
