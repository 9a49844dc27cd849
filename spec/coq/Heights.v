(* Sections 10 and 10.1: the numerators that a false claim needs to be zero are below 2^b. *)
From mathcomp Require Import all_ssreflect all_fingroup all_algebra zify.
From wproof Require Import Statements.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory Num.Theory Order.Theory.
Local Open Scope ring_scope.

Notation two h := (2%:R ^+ h : rat).

Lemma two_gt0 h : 0 < two h.
Proof. exact: exprn_gt0. Qed.

Lemma two_le h k : (h <= k)%N -> two h <= two k.
Proof. by move=> le; rewrite ler_weexpn2l. Qed.

Lemma sum_injective (I J : finType) (g : I -> J) (f : J -> rat) :
  injective g -> (forall j, 0 <= f j) -> \sum_i f (g i) <= \sum_j f j.
Proof.
move=> inj pos; rewrite [X in _ <= X](bigID (mem (g @: predT))) /= big_imset /=; last by move=> ? ? _ _ /inj.
by rewrite ler_addl sumr_ge0.
Qed.

Lemma term_le_sum (I : finType) (f : I -> rat) i : `|f i| <= \sum_j `|f j|.
Proof. by rewrite (bigD1 i) //= ler_addl sumr_ge0. Qed.

(** Integers of bounded size. *)

Definition small (x B : rat) := x \is a Qint /\ `|x| <= B.

Lemma smallW x B B' : small x B -> B <= B' -> small x B'.
Proof. by case=> int /le_trans h /h. Qed.

Lemma small_abs x : x \is a Qint -> small x `|x|.
Proof. by []. Qed.

Lemma small0 B : 0 <= B -> small 0 B.
Proof. by split; rewrite ?normr0. Qed.

Lemma smallN x B : small x B -> small (- x) B.
Proof. by rewrite /small rpredN normrN. Qed.

Lemma smallD x y B C : small x B -> small y C -> small (x + y) (B + C).
Proof. by move=> [ix lx] [iy ly]; split; rewrite ?rpredD // (le_trans (ler_norm_add _ _)) // ler_add. Qed.

Lemma smallM x y B C : small x B -> small y C -> small (x * y) (B * C).
Proof. by move=> [ix lx] [iy ly]; split; rewrite ?rpredM // normrM ler_pmul. Qed.

Lemma small_sum (I : finType) (x B : I -> rat) : (forall i, small (x i) (B i)) -> small (\sum_i x i) (\sum_i B i).
Proof. by move=> h; elim/big_rec2: _ => // i b y _; apply: smallD. Qed.

Lemma small_sign k x B : small x B -> small ((-1) ^+ k * x) B.
Proof. by rewrite -signr_odd mulr_sign; case: odd => // /smallN. Qed.

(* The numerator of x is at most 2^b. *)
Definition low (x : rat) b := (`|numq x| <= 2 ^ b)%N.

Lemma lowW x b b' : low x b -> (b <= b')%N -> low x b'.
Proof. by move/leq_trans => h le; apply: h; rewrite leq_exp2l. Qed.

Lemma low_small d x b : d \is a Qint -> 0 < d -> small (d * x) (two b) -> low x b.
Proof.
case/QintP=> {}d -> d0 [/QintP[z E]]; rewrite E -intr_norm -natrX -abszE ler_nat; apply: leq_trans.
have /intr_inj/(congr1 absz) : (d * numq x)%:~R = (z * denq x)%:~R :> rat by rewrite !intrM numqE mulrA E.
rewrite !abszM => Ez; have [-> | x0] := eqVneq x 0; first by [].
apply: dvdn_leq; last by rewrite -(Gauss_dvdl _ (coprime_num_den x)) -Ez dvdn_mull.
by rewrite absz_gt0 -(intr_eq0 [numDomainType of rat]) -E mulf_neq0 // gt_eqF.
Qed.

(** A common denominator d of the numbers v, with d + Σ |d v| at most 2^h. *)

Definition clears (I : finType) (d : rat) (v : I -> rat) := [/\ d \is a Qint, 0 < d & forall i, d * v i \is a Qint].
Definition mass (I : finType) (d : rat) (v : I -> rat) := \sum_i `|d * v i|.
Definition fit (I : finType) (v : I -> rat) h := exists2 d, clears d v & d + mass d v <= two h.

Lemma mass_ge0 (I : finType) d (v : I -> rat) : 0 <= mass d v.
Proof. exact: sumr_ge0. Qed.

Lemma fitW (I : finType) (v : I -> rat) h k : fit v h -> (h <= k)%N -> fit v k.
Proof. by case=> d cl /le_trans le /two_le/le; exists d. Qed.

Lemma fit_sub (I J : finType) (g : I -> J) v w h : fit v h -> injective g -> (forall i, w i = v (g i)) -> fit w h.
Proof.
case=> d [id d0 iv] le inj E; exists d; first by split=> // i; rewrite E.
apply: le_trans le; rewrite ler_add2l /mass; under eq_bigr do rewrite E.
exact: (@sum_injective _ _ g (fun j => `|d * v j|)).
Qed.

Lemma fit_join (I J : finType) (v : I -> rat) (w : J -> rat) h k : fit v h -> fit w k ->
  exists d, [/\ clears d v, clears d w & d + (mass d v + mass d w) <= two (h + k)].
Proof.
case=> d [id d0 iv] lv [e [ie e0 iw] lw]; exists (d * e).
have massM (K : finType) c c' (u : K -> rat) : 0 < c -> mass (c * c') u = c * mass c' u.
  by move=> c0; rewrite mulr_sumr; apply: eq_bigr => i _; rewrite -mulrA normrM gtr0_norm.
split; try split; rewrite ?mulr_gt0 ?(rpredM id ie) //.
- by move=> i; rewrite mulrAC rpredM.
- by move=> i; rewrite -mulrA rpredM.
rewrite exprD; apply: le_trans (ler_pmul _ _ lv lw); rewrite ?(addr_ge0 (ltW _)) ?mass_ge0 //.
rewrite (massM _ _ _ w) // {2}[d * e]mulrC massM // mulrDl !mulrDr [e * _]mulrC -!addrA ler_add2l addrCA ler_add2l.
by rewrite -[X in X <= _]addr0 ler_add2l mulr_ge0 ?mass_ge0.
Qed.

Lemma fitD (I : finType) (v w u : I -> rat) h k : fit v h -> fit w k -> (forall i, u i = v i + w i) -> fit u (h + k).
Proof.
move=> /fit_join j /j[d [[id d0 iv] [_ _ iw] le]] E; exists d; first by split=> // i; rewrite E mulrDr rpredD.
by apply: le_trans le; rewrite ler_add2l -big_split; apply: ler_sum => i _; rewrite E mulrDr ler_norm_add.
Qed.

Lemma bit_lengthP n : (n < 2 ^ bit_length n)%N.
Proof. exact: up_logP. Qed.

Lemma heightP x : (`|denq x| + `|numq x| <= 2 ^ height x)%N /\ (`|denq x| * `|numq x| <= 2 ^ height x)%N.
Proof.
have := bit_lengthP `|numq x|; rewrite /height; case: eqP => [-> | _]; first by rewrite addn0 /=; lia.
by have := bit_lengthP `|denq x|; rewrite expnD; do 2!move: (2 ^ _)%N => ?; move: `|denq x|%N `|numq x|%N => c d; nia.
Qed.

Lemma height_int (z : int) : height z%:~R = bit_length `|z|.
Proof. by rewrite /height numq_int denq_int addn0. Qed.

Lemma small_int (z : int) : small z%:~R (two (height z%:~R)).
Proof. by split; rewrite ?rpred_int // height_int -intr_norm -abszE -natrX ler_nat ltnW // bit_lengthP. Qed.

Lemma sum_lt_heights (I : Type) (s : seq I) (z : I -> int) :
  (\sum_(i <- s) `|z i| < 2 ^ \sum_(i <- s) height (z i)%:~R)%N.
Proof.
elim/big_rec2: _ => // i a b _; have := bit_lengthP `|z i|; rewrite height_int expnD.
by do 2!move: (2 ^ _)%N => ?; move: `|z i|%N => c; nia.
Qed.

Lemma denominators_le s : (\prod_(x <- s) `|denq x| <= 2 ^ heights s)%N.
Proof. by rewrite expn_sum; apply: leq_prod => x _; apply: leq_trans (heightP x).1; apply: leq_addr. Qed.

Lemma fit_heights (I : finType) (v : I -> rat) : fit v (\sum_i height (v i)).
Proof.
suff h s : fit (fun j => \sum_(i <- s) v i *+ (i == j)) (\sum_(i <- s) height (v i)).
  apply: fit_sub (h _) (@inj_id _) _ => j.
  by rewrite (bigD1 j) //= eqxx big1 ?addr0 // => i /negPf->.
elim: s => [|i s IH].
  by exists 1; [split=> // i; rewrite big_nil | rewrite big_nil /mass big1 // => i _; rewrite big_nil].
rewrite big_cons; apply: (@fitD _ (fun j => v i *+ (i == j)) _ _ _ _ _ IH) => [|j]; last by rewrite big_cons.
exists (denq (v i))%:~R.
  by split=> [||j]; rewrite ?ltr0z ?rpred_int // mulrnAr mulrC -numqE rpredMn ?rpred_int.
rewrite /mass (bigD1 i) //= eqxx big1 => [|j]; last by rewrite eq_sym => /negPf->; rewrite mulr0.
by rewrite addr0 mulrC -numqE -intr_norm -abszE -absz_denq -natrD -natrX ler_nat (heightP _).1.
Qed.

Lemma heights_entries m n (M : 'M[rat]_(m, n)) : heights (entries M) = (\sum_i \sum_j height (M i j))%N.
Proof. by rewrite /heights big_image pair_big. Qed.

Lemma heights_tr m n (M : 'M[rat]_(m, n)) : heights (entries M^T) = heights (entries M).
Proof. by rewrite !heights_entries exchange_big; apply: eq_bigr => i _; apply: eq_bigr => j _; rewrite mxE. Qed.

Lemma heights_cat s t : heights (s ++ t) = (heights s + heights t)%N.
Proof. exact: big_cat. Qed.

Lemma height_le x s : x \in s -> (height x <= heights s)%N.
Proof. by move=> xs; rewrite /heights (big_rem x) //= leq_addr. Qed.

Lemma mem_entries m n (M : 'M[rat]_(m, n)) i j : M i j \in entries M.
Proof. exact: (codom_f _ (i, j)). Qed.

Lemma fit_entries m n (M : 'M[rat]_(m, n)) : fit (fun x => M x.1 x.2) (heights (entries M)).
Proof. by rewrite /heights big_image; apply: fit_heights. Qed.

Lemma fit_column m n (M : 'M[rat]_(m, n)) j : fit (fun i => M i j) (heights (entries M)).
Proof. by apply: (@fit_sub _ _ (fun i => (i, j)) _ _ _ (fit_entries M)) => // a b []. Qed.

(* Some common denominator of 1 and x makes both at most 2^h. *)
Definition bounded x h := exists2 d, 0 < d & small d (two h) /\ small (d * x) (two h).

Lemma bounded_low x h : bounded x h -> low x h.
Proof. by case=> d d0 [[id _]]; apply: low_small. Qed.

Lemma bounded_combination (I : finType) d x0 (x v : I -> rat) h k : 0 < d -> small d (two h) ->
  small (d * x0) (two h) -> (forall i, small (d * x i) (two h)) -> fit v k -> bounded (x0 + \sum_i x i * v i) (h + k).
Proof.
move=> d0 sd s0 sx [e [ie e0 iv] le]; exists (d * e); first exact: mulr_gt0.
have se : small e e by split; rewrite ?gtr0_norm.
rewrite exprD; split; first by apply: smallM sd (smallW se (le_trans _ le)); rewrite ler_addl mass_ge0.
apply: smallW (ler_wpmul2l (ltW (two_gt0 h)) le); rewrite !mulrDr; apply: smallD; first by rewrite mulrAC;
    apply: smallM.
by rewrite !mulr_sumr; apply: small_sum => i; rewrite mulrACA; apply: smallM.
Qed.

Lemma bounded_mul x v h : bounded x h -> bounded (x * v) (h + height v).
Proof.
case=> d d0 [sd sx]; have := fit_heights (fun _ : 'I_1 => v); rewrite big_ord1 => fv.
have := @bounded_combination _ d 0 (fun=> x) _ h _ d0 sd _ (fun=> sx) fv; rewrite big_ord1 add0r mulr0; apply.
exact/small0/ltW/two_gt0.
Qed.

Lemma low_difference x v h : bounded x h -> low (x - v) (h + height v).
Proof.
case=> d d0 [sd sx]; have := fit_heights (fun _ : 'I_1 => v); rewrite big_ord1 => fv.
have := @bounded_combination _ d x (fun=> -1) _ h _ d0 sd sx _ fv.
by rewrite big_ord1 mulN1r mulrN1 => /(_ (fun=> smallN sd))/bounded_low.
Qed.

Lemma low_between x y h k : bounded x h -> bounded y k -> low (x - y) (h + k + 1).
Proof.
case=> d d0 [sd sx] [e e0 [se sy]]; apply: (@low_small (d * e)); rewrite ?mulr_gt0 ?(smallM sd se).1 //.
rewrite mulrBr !exprD mulr_natr; apply: smallD; first by rewrite mulrAC; apply: smallM.
by rewrite -mulrA; apply/smallN/smallM.
Qed.

(** Minors and characteristic polynomials, from a denominator for each row. *)

Definition fits m n (A : 'M[rat]_(m, n)) h := exists2 hs, forall i, fit (A i) (hs i) & (\sum_i hs i <= h)%N.

Lemma fits_entries m n (A : 'M[rat]_(m, n)) : fits A (heights (entries A)).
Proof. by exists (fun i => \sum_j height (A i j))%N; rewrite ?heights_entries // => i; apply: fit_heights. Qed.

Lemma fits_sub m n m' n' (f : 'I_m' -> 'I_m) (g : 'I_n' -> 'I_n) A h :
  fits A h -> injective f -> injective g -> fits (mxsub f g A) h.
Proof.
case=> hs rows le injf injg; exists (hs \o f) => [i | ]; first by apply: fit_sub (rows _) injg _ => j; rewrite mxE.
apply: leq_trans le; rewrite -(ler_nat [numDomainType of rat]) !natr_sum.
by apply: (@sum_injective _ _ f (fun i => (hs i)%:R)) => // i; rewrite ler0n.
Qed.

Lemma fits_shifted n (A : 'M[rat]_n) σ h : fits A h -> fits (σ%:M - A) (h + n * height σ).
Proof.
case=> hs rows le; exists (fun i => hs i + height σ)%N => [i | ];
    last by rewrite big_split sum_nat_const card_ord leq_add.
apply: (@fitD _ (fun j => - A i j) (fun j => σ *+ (i == j))) => [ | | j]; last by rewrite !mxE addrC.
  have [d [id d0 int] l] := rows i; exists d; first by split=> // j; rewrite mulrN rpredN.
  by rewrite /mass; under eq_bigr do rewrite mulrN normrN.
apply: fitW (fit_heights _) _; rewrite (bigD1 i) //= eqxx big1 ?addn0 // => j.
by rewrite eq_sym => /negPf->.
Qed.

Lemma fits_row m n1 n2 (A : 'M_(m, n1)) (B : 'M_(m, n2)) h k : fits A h -> fits B k -> fits (row_mx A B) (h + k).
Proof.
case=> hs fA lA [ks fB lB]; exists (fun i => hs i + ks i)%N => [i | ]; last by rewrite big_split leq_add.
have [d [[id d0 iA] [_ _ iB] le]] := fit_join (fA i) (fB i); exists d; first by split=> // j; rewrite mxE; case: split.
rewrite /mass big_split_ord /=; under eq_bigr do rewrite row_mxEl.
by under [X in _ + (_ + X)]eq_bigr do rewrite row_mxEr.
Qed.

Lemma fits_col m1 m2 n (A : 'M_(m1, n)) (B : 'M_(m2, n)) h k : fits A h -> fits B k -> fits (col_mx A B) (h + k).
Proof.
case=> hs fA lA [ks fB lB]; exists (fun i => match split i with inl a => hs a | inr b => ks b end) => [i | ].
  by case E: (split i) => [a | b]; [apply: fit_sub (fA a) (@inj_id _) _ | apply: fit_sub (fB b) (@inj_id _) _] => j;
      rewrite mxE E.
rewrite big_split_ord /=; apply: leq_add; [apply: leq_trans lA | apply: leq_trans lB]; apply: leq_sum => i _.
  by rewrite (unsplitK (inl _ i)).
by rewrite (unsplitK (inr _ i)).
Qed.

(* A coefficient of det(X a + b) is at most the product of the rows' sums. *)
Lemma small_pencil n (a b : 'M[rat]_n) k : (forall i j, a i j \is a Qint) -> (forall i j, b i j \is a Qint) ->
  small (\det (\matrix_(i, j) (a i j *: 'X + (b i j)%:P)))`_k (\prod_i \sum_j (`|a i j| + `|b i j|)).
Proof.
move=> ia ib; pose w (f : {ffun 'I_n -> 'I_n}) := \prod_i (`|a i (f i)| + `|b i (f i)|).
rewrite bigA_distr_bigA; apply: smallW (@sum_injective _ _ (@pval _) w val_inj _) => [|f]; last first.
  by apply: prodr_ge0 => i _; apply: addr_ge0.
rewrite coef_sum; apply: small_sum => s; rewrite -(rmorph_sign [rmorphism of @polyC _]) coefCM; apply: small_sign.
rewrite /w; elim/big_rec2: _ k => [k | i B p _ IH k]; first by rewrite coef1; case: eqP.
rewrite mxE pvalE !mulrDl coefD -scalerAl coefZ coefCM coefXM; apply: smallD; apply: smallM => //.
by case: eqP => // _; apply/small0/(le_trans _ (IH 0%N).2).
Qed.

Lemma bounded_char_poly n (A : 'M[rat]_n) h k : fits A h -> bounded (char_poly A)`_k h.
Proof.
case=> hs /fin_all_exists2[d cl le] sum; have id i : d i \is a Qint by case: (cl i).
have d0 i : 0 < d i by case: (cl i).
suff all j : small ((\prod_i d i) * (char_poly A)`_j) (two h).
  exists (\prod_i d i); first exact: prodr_gt0.
  by split=> //; have := all n; have /monicP :=
      char_poly_monic A; rewrite lead_coefE size_char_poly => ->; rewrite mulr1.
pose a := diag_mx (\row_i d i); pose b := \matrix_(i, j) - (d i * A i j).
have E : \matrix_(i, j) (a i j *: 'X + (b i j)%:P) = map_mx polyC a *m char_poly_mx A.
  rewrite map_diag_mx mul_diag_mx; apply/matrixP => i l; rewrite !mxE /= mulrBr -scalerMnl mulrnAr mul_polyC.
  by rewrite polyCN polyCM.
have -> : \prod_i d i = \det a by rewrite det_diag; apply: eq_bigr => i _; rewrite mxE.
rewrite -coefCM -det_map_mx -det_mulmx -E; apply: smallW (small_pencil _ _ _) _ => [i l | i l | ].
- by rewrite !mxE rpredMn.
- by rewrite mxE rpredN; case: (cl i).
apply: le_trans (two_le sum); rewrite -prodrXr; apply: ler_prod => i _; rewrite sumr_ge0 => [|l _];
    last exact: addr_ge0.
apply: le_trans (le i); rewrite big_split ler_add //=; last by apply: ler_sum => l _; rewrite mxE normrN.
rewrite (bigD1 i) //= big1 => [|l]; last by rewrite mxE eq_sym => /negPf->.
by rewrite !mxE eqxx addr0 gtr0_norm ?mulr1n.
Qed.

Lemma bounded_det n (A : 'M[rat]_n) h : fits A h -> bounded (\det A) h.
Proof.
case/(bounded_char_poly 0)=> d d0 [sd /(small_sign n)]; rewrite char_poly_det mulrCA -signr_odd signrMK.
by exists d.
Qed.

Definition bounded_minors m n (A : 'M[rat]_(m, n)) h :=
  forall k (f : 'I_k -> 'I_m) (g : 'I_k -> 'I_n), injective f -> injective g -> bounded (\det (mxsub f g A)) h.

Lemma fits_minors m n (A : 'M[rat]_(m, n)) h : fits A h \/ fits A^T h -> bounded_minors A h.
Proof.
by move=> fA k f g injf injg; case: fA => fA; last rewrite -det_tr trmx_mxsub; apply/bounded_det/fits_sub.
Qed.

(** The norm of section 10.1. *)

Definition rows_le m n (M : 'M[rat]_(m, n)) B := (forall i j, M i j \is a Qint) /\ forall i, \sum_j `|M i j| <= B.
Definition normed m n (M : 'M[rat]_(m, n)) w :=
  exists2 d, 0 < d & [/\ small d (two w), rows_le (d *: M) (two w) & rows_le (d *: M)^T (two w)].

Lemma rows_small m n (M : 'M_(m, n)) B i j : rows_le M B -> small (M i j) B.
Proof. by case=> int le; split=> //; apply: le_trans (le i); apply: term_le_sum. Qed.

Lemma rows_leZ m n (M : 'M_(m, n)) c B C : small c C -> rows_le M B -> rows_le (c *: M) (C * B).
Proof.
case=> ic lc [int le]; split=> [i j | i]; first by rewrite mxE rpredM.
by under eq_bigr do rewrite mxE normrM; rewrite -mulr_sumr ler_pmul ?sumr_ge0.
Qed.

Lemma rows_leD m n (M N : 'M_(m, n)) B C : rows_le M B -> rows_le N C -> rows_le (M + N) (B + C).
Proof.
case=> iM lM [iN lN]; split=> [i j | i]; first by rewrite mxE rpredD.
by apply: le_trans (ler_add (lM i) (lN i)); rewrite -big_split; apply: ler_sum => j _; rewrite mxE ler_norm_add.
Qed.

Lemma rows_leM m k n (M : 'M_(m, k)) (N : 'M_(k, n)) B C :
  0 <= C -> rows_le M B -> rows_le N C -> rows_le (M *m N) (B * C).
Proof.
move=> C0 [iM lM] [iN lN]; split=> [i j | i]; first by rewrite mxE rpred_sum // => l _; rewrite rpredM.
apply: le_trans (ler_wpmul2r C0 (lM i)); under eq_bigr do rewrite mxE.
apply: le_trans (ler_sum _ (fun j _ => ler_norm_sum _ _ _)) _; rewrite exchange_big mulr_suml; apply: ler_sum => l _.
by under eq_bigr do rewrite normrM; rewrite -mulr_sumr ler_wpmul2l.
Qed.

Lemma rows_le1 n : rows_le (1%:M : 'M_n) 1.
Proof.
split=> [i j | i]; first by rewrite mxE rpred_nat.
by rewrite (bigD1 i) //= big1 => [|j]; rewrite mxE ?eqxx // eq_sym => /negPf->.
Qed.

Lemma normed_tr m n (M : 'M_(m, n)) w : normed M w -> normed M^T w.
Proof. by case=> d d0 [sd r c]; exists d => //; split; rewrite // -linearZ ?trmxK. Qed.

(* Each row and each column of M takes each stored value at most once. *)
Lemma normed_copies m n r c (L : 'M[rat]_(r, c)) (M : 'M_(m, n)) (at_ : 'I_m -> 'I_n -> 'I_r * 'I_c) :
  (forall i j, M i j = L (at_ i j).1 (at_ i j).2) -> (forall i, injective (at_ i)) -> (forall j, injective (at_^~ j)) ->
  normed M (heights (entries L)).
Proof.
move=> E rows cols; have [d [id d0 int] le] := fit_entries L; exists d => //.
have mle : mass d (fun x => L x.1 x.2) <= two (heights (entries L)) by apply: le_trans le; rewrite ler_addr ltW.
split; first by split; rewrite // gtr0_norm // (le_trans _ le) // ler_addl mass_ge0.
  split=> [i j | i]; first by rewrite mxE E.
  by under eq_bigr do rewrite mxE E; apply: le_trans mle;
      apply: (sum_injective (f := fun x => `|d * L x.1 x.2|) (rows i)).
split=> [i j | j]; first by rewrite !mxE E.
by under eq_bigr do rewrite !mxE E; apply: le_trans mle;
    apply: (sum_injective (f := fun x => `|d * L x.1 x.2|) (cols j)).
Qed.

Lemma entryE (R : ringType) m n (M : 'M[R]_(m, n)) (i : 'I_m) (j : 'I_n) : entry M i j = M i j.
Proof. by rewrite /entry !valK. Qed.

Lemma normed_diagonals m n k (L : 'cV[rat]_k) (f : 'I_m -> 'I_n -> nat) :
  (forall i j, f i j < k)%N -> (forall i, injective (f i)) -> (forall j, injective (f^~ j)) ->
  normed (\matrix_(i, j) entry (map_mx id L) (f i j) 0) (heights (entries L)).
Proof.
move=> lt rows cols; apply: (@normed_copies _ _ _ _ _ _ (fun i j => (Ordinal (lt i j), 0))).
- by move=> i j; rewrite mxE (entryE _ (Ordinal (lt i j)) 0) mxE.
- by move=> i a b [/rows].
by move=> j a b [/cols].
Qed.

Definition kronecker r1 c1 r2 c2 (M : 'M[rat]_(r1, c1)) (N : 'M[rat]_(r2, c2)) : 'M_(r1 * r2, c1 * c2) :=
  \matrix_(i, j) (entry M (i %/ r2) (j %/ c2) * entry N (i %% r2) (j %% c2)).

Lemma digits a b : exists2 f : 'I_(a * b) -> 'I_a * 'I_b, injective f & forall i :
  'I__, (i %/ b = (f i).1 /\ i %% b = (f i).2)%N.
Proof.
have b0 (i : 'I_(a * b)) : (0 < b)%N by case: b i => // -[i]; rewrite muln0.
have hi (i : 'I_(a * b)) : (i %/ b < a)%N by rewrite ltn_divLR ?b0.
exists (fun i => (Ordinal (hi i), Ordinal (ltn_pmod i (b0 i)))) => // i j [E E'].
by apply: ord_inj; rewrite (divn_eq i b) E E' -divn_eq.
Qed.

Lemma rows_le_kronecker r1 c1 r2 c2 (M : 'M_(r1, c1)) (N : 'M_(r2, c2)) d e B C :
  rows_le (d *: M) B -> rows_le (e *: N) C -> rows_le ((d * e) *: kronecker M N) (B * C).
Proof.
case=> iM lM [iN lN]; have [f _ Ef] := digits r1 r2; have [g inj Eg] := digits c1 c2.
have E i j : ((d * e) *: kronecker M N) i j = (d *: M) (f i).1 (g j).1 * (e *: N) (f i).2 (g j).2.
  by rewrite !mxE (Ef i).1 (Ef i).2 (Eg j).1 (Eg j).2 !entryE mulrACA.
split=> [i j | i]; first by rewrite E rpredM.
apply: le_trans (ler_pmul _ _ (lM (f i).1) (lN (f i).2)); rewrite ?sumr_ge0 // big_distrlr pair_big /=.
under eq_bigr do rewrite E normrM.
by apply: (sum_injective (f := fun x => `|(d *: M) (f i).1 x.1| * `|(e *: N) (f i).2 x.2|) inj) => x; apply: mulr_ge0.
Qed.

Lemma normed_sum m n (M N : 'M_(m, n)) w w' : normed M w -> normed N w' -> normed (M + N) (w + w' + 1).
Proof.
case=> d d0 [sd rM cM] [e e0 [se rN cN]]; exists (d * e); first exact: mulr_gt0.
have twice : two (w + w' + 1) = two w' * two w + two w * two w' by rewrite !exprD mulr_natr [two w' * _]mulrC.
have E : (d * e) *: (M + N) = e *: (d *: M) + d *: (e *: N) by rewrite !scalerA scalerDr mulrC.
split; first by apply: smallW (smallM sd se) _; rewrite -exprD two_le ?leq_addr.
  by rewrite E twice; apply: rows_leD; apply: rows_leZ.
by rewrite E twice linearD /= [(e *: (_ *: M))^T]linearZ [(d *: (_ *: N))^T]linearZ; apply: rows_leD; apply: rows_leZ.
Qed.

Lemma normed_product m k n (M : 'M_(m, k)) (N : 'M_(k, n)) w w' : normed M w -> normed N w' -> normed (M *m N) (w + w').
Proof.
case=> d d0 [sd rM cM] [e e0 [se rN cN]]; exists (d * e); first exact: mulr_gt0.
rewrite exprD -scalerA scalemxAr scalemxAl; split; [exact: smallM | exact: rows_leM (ltW (two_gt0 _)) rM rN | ].
by rewrite trmx_mul mulrC; apply: rows_leM (ltW (two_gt0 _)) cN cM.
Qed.

Lemma normed_rows m k (f : 'I_k -> 'I_m) : injective f -> normed (colsub f 1%:M : 'M_(m, k)) 0.
Proof.
move=> inj; have [int le] := rows_le1 m; exists 1 => //; rewrite scale1r; split=> //; split=> [i j | i].
- by rewrite mxE.
- by under eq_bigr do rewrite mxE; apply: le_trans (le i); apply: (sum_injective (f := fun j => `|1%:M i j|) inj).
- by rewrite 2!mxE.
by apply: le_trans (le (f i)); apply: ler_sum => j _; rewrite !mxE eq_sym.
Qed.

Theorem normed_expression m n (e : expression m n) : normed (over_Q e) (weight e).
Proof.
rewrite /over_Q; elim: e => {m n} /=.
- by move=> r c M; apply: (@normed_copies _ _ _ _ _ _ pair) => [i j | i a b [] | j a b []]; rewrite ?mxE.
- by move=> r; exists 1; rewrite // scale1r trmx1; split=> //; apply: rows_le1.
- move=> r c; have ones a b : (b <= maxn r c)%N -> rows_le (const_mx 1 : 'M_(a, b)) (two (bit_length (maxn r c))).
    move=> le; split=> [i j | i]; rewrite ?mxE //; under eq_bigr do rewrite mxE normr1.
    by rewrite sumr_const card_ord -natrX ler_nat (leq_trans le) // ltnW // bit_lengthP.
  exists 1; rewrite // scale1r trmx_const; split; [ | exact/ones/leq_maxr | exact/ones/leq_maxl].
  by split=> //; apply: (@two_le 0).
- move=> r c M; apply: normed_diagonals => [[i ?] [j ?] | [i ?] [a ?] [b ?] /= E | [j ?] [a ?] [b ?] /= E];
    try apply: val_inj; by rewrite /=; lia.
- move=> r c M; apply: normed_diagonals => [[i ?] [j ?] | [i ?] [a ?] [b ?] /= E | [j ?] [a ?] [b ?] /= E];
    try apply: val_inj; by rewrite /=; lia.
- by move=> r c e; apply: normed_tr.
- by move=> r c e1 n1 e2; apply: normed_sum.
- move=> r1 r2 c e1 n1 e2 n2; have :=
    normed_sum (normed_product (normed_rows (@lshift_inj r1 r2)) n1)
    (normed_product (normed_rows (@rshift_inj r1 r2)) n2).
  rewrite -lsubmxEsub -rsubmxEsub -mul_row_col hsubmxK mul1mx.
  by [].
- by move=> r k c e1 n1 e2; apply: normed_product.
move=> r1 c1 r2 c2 e1 [d d0 [sd rM cM]] e2 [e e0 [se rN cN]]; exists (d * e); first exact: mulr_gt0.
rewrite exprD -/(kronecker _ _); split; [exact: smallM | exact: rows_le_kronecker | ].
rewrite !linearZ /= in cM cN *; congr (rows_le (_ *: _) _): (rows_le_kronecker cM cN).
have tr a b (M : 'M[rat]_(a, b)) i j : entry M^T i j = entry M j i.
  by rewrite /entry; case: (insub i) (insub j) => [? | ] [? | ]; rewrite ?mxE.
by apply/matrixP => i j; rewrite !mxE !tr.
Qed.

Lemma normed_fits m n (A : 'M_(m, n)) w : normed A w -> fits A (m * (w + 1)).
Proof.
case=> d d0 [[id ld] [int le] _]; exists (fun=> w + 1)%N => [i | ]; last by rewrite sum_nat_const card_ord.
exists d; first by split=> // j; have := int i j; rewrite mxE.
rewrite exprD mulr_natr ler_add //; first by rewrite -[d]gtr0_norm.
by apply: le_trans (le i); apply: ler_sum => j _; rewrite mxE.
Qed.

(* The spec's h. *)
Definition h_of m n (e : expression m n) k := (if is_list e then weight e * k else minn m n * (weight e + 1))%N.

Lemma boundE m n (e : expression m n) k value : bound e k value = (h_of e k + heights value + 64)%N.
Proof. by []. Qed.

Lemma weight_le m n (e : expression m n) k : well_formed e -> (0 < k)%N -> (weight e <= h_of e k)%N.
Proof. by rewrite /well_formed /h_of; case: is_list => /=; move: (weight e) (minn m n) => a b; nia. Qed.

Lemma stored_le m n (e : expression m n) : (heights (stored e) <= weight e)%N.
Proof. by elim: e => //= *; rewrite ?heights_cat /heights ?big_nil // -!/(heights _); lia. Qed.

Lemma expression_fits m n (e : expression m n) :
  ((m <= n)%N -> fits (over_Q e) (h_of e 1)) /\ ((n <= m)%N -> fits (over_Q e)^T (h_of e 1)).
Proof.
rewrite /h_of; case: ifP => [ | _].
  case: e => //= r c M _; rewrite muln1 /over_Q /= map_mx_id //.
  by split=> _; last rewrite -heights_tr; apply: fits_entries.
by split=> [/minn_idPl-> | /minn_idPr->]; apply: normed_fits; last apply: normed_tr; apply: normed_expression.
Qed.

Theorem expression_minors m n (e : expression m n) : bounded_minors (over_Q e) (h_of e 1).
Proof. by apply: fits_minors; have [] := expression_fits e; case/orP: (leq_total m n); auto. Qed.

Theorem low_polynomial n (e : expression n.+1 n.+1) (H : {poly rat}) i j : (deg H <= n.+1)%N ->
  low (horner_mx (over_Q e) H i j) (h_of e (deg H) + heights H).
Proof.
move=> dH; have [d d0 [sd rows _]] := normed_expression e; move: (over_Q e) rows => A rows.
apply: (@lowW _ (weight e * deg H + heights H)); last first.
  by rewrite leq_add2r /h_of minnn; case: ifP => // _; rewrite mulnC leq_mul ?leq_addr.
have -> : horner_mx A H i j = 0 + \sum_(k < size H) (A ^+ k) i j * H`_k.
  rewrite -{1}[H]coefK poly_def linear_sum summxE add0r; apply: eq_bigr => k _.
  by rewrite linearZ rmorphX /= horner_mx_X mxE mulrC.
have sX l : small (d ^+ l) (two (weight e) ^+ l) by elim: l => // l IH; rewrite !exprS; apply: smallM.
apply/bounded_low/(@bounded_combination _ (d ^+ deg H)); rewrite ?exprn_gt0 //.
- by rewrite exprM.
- by rewrite mulr0; apply/small0/ltW/two_gt0.
- move=> [k /= lt]; have /subnK <- : (k <= deg H)%N by rewrite -ltnS (ltn_predK lt).
  rewrite exprM !exprD -mulrA; apply: smallM => //.
  suff /(rows_small i j) : rows_le (d ^+ k *: A ^+ k) (two (weight e) ^+ k) by rewrite mxE.
  elim: (k) => [|l IH]; first by rewrite scale1r; apply: rows_le1.
  by rewrite !exprSr -scalerA -mulmxE scalemxAr scalemxAl; apply: rows_leM (ltW (two_gt0 _)) IH rows.
by rewrite /heights (big_nth 0) big_mkord; apply: fit_heights.
Qed.

Theorem bounded_product m n (e : expression m n) (v : 'I_n -> rat) k i : well_formed e -> fit v k ->
  bounded (\sum_j over_Q e i j * v j) (h_of e 1 + k).
Proof.
move=> wf fv; have [d d0 [sd rows _]] := normed_expression e; rewrite -[X in bounded X]add0r.
have le := two_le (@weight_le _ _ e 1 wf isT).
apply: bounded_combination d0 (smallW sd le) _ _ fv => [|j]; first by rewrite mulr0; apply/small0/ltW/two_gt0.
by have := rows_small i j rows; rewrite mxE => /smallW; apply.
Qed.
