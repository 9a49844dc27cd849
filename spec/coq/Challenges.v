(* Section 4.2: a challenge of the right width exposes a false equation between blocks. *)
From mathcomp Require Import all_ssreflect all_algebra zify.
From wproof Require Import Statements Dialogues.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory.

Section Shares.
Variables T T' : finType.

Lemma share_sub (P Q : pred T) a b : share Q a b -> (forall c, P c -> Q c) -> share P a b.
Proof. by move=> h PQ; apply: leq_trans h; rewrite leq_mul //; apply/subset_leq_card/subsetP. Qed.

Lemma share0 (P : pred T) a b : (forall c, P c -> False) -> share P a b.
Proof. by move=> h; rewrite /share eq_card0 // => c; apply/negP => /h. Qed.

Lemma share1 (P : pred T) : (forall c c', P c -> P c' -> c = c') -> share P 1 #|T|.
Proof. by move=> h; rewrite /share leq_mul //; apply/card_le1_eqP => x y Px Py; apply: h. Qed.

(* Shifts by the elements of T' carry P to disjoint sets. *)
Lemma share_shift (P : pred T) (shift : T' -> T -> T) :
  (forall x, injective (shift x)) -> (forall x y c c', P c -> P c' -> shift x c = shift y c' -> x = y) ->
  share P 1 #|T'|.
Proof.
move=> inj apart; rewrite /share mul1n -cardsT -cardsE -cardsX.
rewrite -(@card_in_imset _ _ (fun u => shift u.2 u.1)) ?max_card // => -[c x] [c' y].
by rewrite !inE /= !andbT => Pc Pc' E; move: (E); rewrite (apart _ _ _ _ Pc Pc' E) => /inj ->.
Qed.

Lemma share_pair (Q : pred T) (P : pred (T * T')) a a' b :
  share Q a b -> (forall x, ~~ Q x -> share (fun y => P (x, y)) a' b) -> share P (a + a') b.
Proof.
move=> hQ hP; rewrite /share card_prod.
have -> : #|P| = \sum_x #|(fun y => P (x, y))|.
  under eq_bigr do rewrite -sum1_card.
  by rewrite pair_big_dep sum1_card; apply: eq_card => -[].
rewrite (bigID Q) /= !mulnDl leq_add //.
  apply: leq_trans (leq_mul (leq_sum _ (fun x _ => max_card _)) (leqnn b)) _.
  by rewrite sum_nat_const mulnAC mulnA leq_mul.
rewrite big_distrl; apply: leq_trans (leq_sum _ hP) _.
by rewrite sum_nat_const mulnCA leq_mul // leq_mul // max_card.
Qed.

Lemma almost_share λ (P : pred T) (Q : T -> Prop) a b :
  share P a.+1 b -> a.+1 * 2 ^ λ <= b -> (forall c, ~~ P c -> Q c) -> almost_all λ setT Q.
Proof.
move=> h ab PQ; exists [set c in P] => [|c _]; last by rewrite inE; apply: PQ.
by rewrite cardsT cardsE -(leq_pmul2l (ltn0Sn a)) mulnCA; apply: leq_trans h; rewrite leq_mul.
Qed.

End Shares.

Lemma repeatsP λ a b : 2 * a <= b -> a ^ repeats λ a b * 2 ^ λ <= b ^ repeats λ a b.
Proof.
move=> ab; rewrite /repeats; set P := fun t => _; have [h | /hasNfind ->] := boolP (has P (iota 0 λ)).
  by have := nth_find 0 h; rewrite nth_iota //; move: h; rewrite has_find size_iota.
rewrite size_iota; apply: (@leq_trans ((2 * a) ^ λ.+1)); last by rewrite leq_exp2r.
by rewrite expnMn mulnC leq_mul // leq_exp2l.
Qed.

(* If at most a share a/b of C is bad, then one of (repeats λ a b) draws from C is almost always good. *)
Lemma almost_repeated λ (T : finType) (C bad : {set T}) a b : 0 < b -> 2 * a <= b -> #|bad| * b <= a * #|C| ->
  almost_all λ [set c : {ffun 'I_(repeats λ a b) -> T} in ffun_on (mem C)] (fun c => exists i, c i \notin bad).
Proof.
move=> b0 /(repeatsP λ); have : 0 < repeats λ a b by []; move: (repeats _ _ _) => t t0 ab small.
exists [set c : {ffun 'I_t -> T} in ffun_on (mem bad)] => [|c _]; last first.
  by rewrite inE => /forallPn[i]; exists i.
rewrite !cardsE !card_ffun_on card_ord -(@leq_pmul2r (b ^ t)) ?expn_gt0 ?b0 // mulnAC -expnMn.
apply: (@leq_trans ((a * #|C|) ^ t * 2 ^ λ)); first by rewrite leq_mul // leq_exp2r.
by rewrite expnMn mulnAC mulnC leq_mul.
Qed.

Local Open Scope ring_scope.

Section Freivalds.
Variables (F : finFieldType) (λ : nat).
Local Notation q := #|F|.

Lemma card_field_gt1 : (1 < q)%N.
Proof. by apply/card_gt1P; exists 1, 0; rewrite oner_neq0. Qed.

Lemma widthP k : (k * 2 ^ λ <= q ^ width F λ k)%N.
Proof. by apply: leq_trans (up_logP _ card_field_gt1) _; rewrite leq_exp2l ?card_field_gt1 ?leq_maxr. Qed.

Lemma width_gt0 k : (0 < width F λ k)%N.
Proof. exact: leq_maxl. Qed.

Lemma width_wide k k' : (0 < k)%N -> (1 * 2 ^ λ <= q ^ width F λ (k + k'))%N.
Proof. by move=> k0; apply: leq_trans (widthP _); rewrite leq_mul // addn_gt0 k0. Qed.

Lemma card_row k : #|{: 'rV[F]_k}| = (q ^ k)%N.
Proof. by rewrite card_mx mul1n. Qed.

Lemma mul_delta_row m n k (M : 'M[F]_(m, n)) (x : 'rV_k) i j c : (M *m (delta_mx j 0 *m x)) i c = M i j * x 0 c.
Proof. by rewrite mulmxA -colE mxE big_ord1 mxE. Qed.

Lemma freivalds_affine m n k (M : 'M[F]_(m, n)) K : M != 0 -> share (fun W : 'M_(n, k) => M *m W == K) 1 (q ^ k).
Proof.
case/matrix0Pn=> i [j Mij]; rewrite -card_row.
apply: (@share_shift _ _ _ (fun x W => W + delta_mx j 0 *m x)) => [x | x y W W' /eqP E /eqP E']; first exact: addIr.
move/(congr1 (mulmx M)); rewrite !mulmxDr E E' => /addrI/matrixP h; apply/rowP => c.
by have := h i c; rewrite !mul_delta_row => /mulfI->.
Qed.

Lemma freivalds_left m n k (M : 'M[F]_(m, n)) K : M != 0 -> share (fun W : 'M_(m, k) => W^T *m M == K) 1 (q ^ k).
Proof.
rewrite -trmx_eq0 => /(freivalds_affine K^T) h; apply: share_sub h _ => W /eqP <-.
by rewrite trmx_mul trmxK.
Qed.

Lemma freivalds_both m n k (M : 'M[F]_(m, n)) : M != 0 ->
  share (fun c : 'M_(m, k) * 'M_(n, k) => c.1^T *m M *m c.2 == 0) 2 (q ^ k).
Proof. by move=> M0; apply: (share_pair (a' := 1) (freivalds_left 0 M0)) => U; apply: freivalds_affine. Qed.

Lemma exposes_right m n (M : 'M[F]_(m, n)) :
  almost_all λ setT (fun W : 'M_(n, width F λ 1) => M *m W = 0 -> M = 0).
Proof.
have [-> | M0] := eqVneq M 0; first exact: almostT.
by apply: almost_share (freivalds_affine 0 M0) (widthP 1) _ => W /eqP.
Qed.

Lemma exposes_wide m n k (M M' : 'M[F]_(m, n)) : (1 * 2 ^ λ <= q ^ k)%N ->
  almost_all λ setT (fun W : 'M_(m, k) => W^T *m M = W^T *m M' -> M = M').
Proof.
move=> wide; have [-> | ] := eqVneq M M'; first exact: almostT.
rewrite -subr_eq0 => M0; apply: almost_share (freivalds_left 0 M0) wide _ => W.
by rewrite mulmxBr subr_eq0 => /eqP.
Qed.

Definition exposes m n (M M' : 'M[F]_(m, n)) := exposes_wide M M' (widthP 1).

Lemma exposes_both m n (M : 'M[F]_(m, n)) :
  almost_all λ setT (fun c : 'M_(m, width F λ 2) * 'M_(n, width F λ 2) => c.1^T *m M *m c.2 = 0 -> M = 0).
Proof.
have [-> | M0] := eqVneq M 0; first exact: almostT.
by apply: almost_share (freivalds_both _ M0) (widthP 2) _ => W /eqP.
Qed.

Lemma exposes_terms K s1 s2 (S S' : nat -> 'M[F]_(s1, s2)) :
  almost_all λ setT (fun R : {ffun 'I_K -> 'M_(s1, width F λ 1)} =>
    combine R S = combine R S' -> [ffun i : 'I_K => S i] = [ffun i : 'I_K => S' i]).
Proof.
case: (pickP (fun i : 'I_K => (S i - S' i)^T != 0)) => [i /matrix0Pn[a [b Dab]] | eq]; last first.
  by apply: almostT => R _; apply/ffunP => i; apply/eqP; rewrite !ffunE -subr_eq0 -trmx_eq0; apply/negbFE/eq.
pose f (R : {ffun 'I_K -> 'M_(s1, width F λ 1)}) := \sum_(j < K) (S j - S' j)^T *m R j.
suff h : share (fun R => f R == 0) 1 (q ^ width F λ 1).
  apply: almost_share h (widthP 1) _ => R /eqP no E; case: no; apply: trmx_inj; rewrite linear_sum trmx0 /=.
  under eq_bigr do rewrite trmx_mul trmxK mulmxBr.
  by rewrite sumrB; apply/eqP; rewrite subr_eq0; apply/eqP.
pose shift x (R : {ffun 'I_K -> 'M[F]_(s1, width F λ 1)}) :=
  [ffun j => R j + if j == i then delta_mx b (0 : 'I_1) *m x else 0].
have fS x R : f (shift x R) = f R + (S i - S' i)^T *m (delta_mx b 0 *m x).
  rewrite /f; under eq_bigr do rewrite ffunE mulmxDr.
  by rewrite big_split /=; congr (_ + _); rewrite (bigD1 i) //= eqxx big1 ?addr0 // => j /negPf->; rewrite mulmx0.
rewrite -card_row; apply: (@share_shift _ _ _ shift) => [x R R' /ffunP h | x y R R' /eqP E /eqP E' /(congr1 f)].
  by apply/ffunP => j; have := h j; rewrite !ffunE => /addIr.
rewrite !fS E E' => /addrI/matrixP h; apply/rowP => c.
by have := h a c; rewrite !mul_delta_row => /mulfI->.
Qed.

End Freivalds.
