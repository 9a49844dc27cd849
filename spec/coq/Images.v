(* Section 10: reducing rationals modulo a prime, and the chance that every challenge prime divides a numerator. *)
From mathcomp Require Import all_ssreflect all_algebra zify.
From wproof Require Import Statements Dialogues Challenges Heights.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Lemma full_minor_exists (F : fieldType) m n (A : 'M[F]_(m, n)) :
  exists f g, [/\ injective f, injective g & \det (mxsub f g A : 'M_(\rank A)) != 0].
Proof.
have full : row_full (rowsub (maxrankfun A) A)^T by rewrite /row_full mxrank_tr; apply: maxrowsub_free.
exists (maxrankfun A), (fullrankfun full); split; [exact: maxrankfun_inj | exact: fullrankfun_inj | ].
by move: (fullrankfun full) (fullrowsub_unit full) => g; rewrite unitmxE unitfE -det_tr; congr (\det _ != 0);
    apply/matrixP => i j; rewrite !mxE.
Qed.

Lemma minor_rank (F : fieldType) m n k (A : 'M[F]_(m, n)) f g : \det (mxsub f g A : 'M_k) != 0 -> (k <= \rank A)%N.
Proof.
rewrite -unitfE -unitmxE => /mxrank_unit {1}<-; rewrite mxsubrc; apply: leq_trans (mxrankS (rowsub_sub _ _)) _.
by rewrite -mxrank_tr trmx_mxsub -[X in (_ <= X)%N]mxrank_tr mxrankS // rowsub_sub.
Qed.

Lemma evaluate_map (R R' : ringType) (g : {rmorphism R -> R'}) f f' m n (e : expression m n) :
  all (fun x => g (f x) == f' x) (stored e) -> map_mx g (evaluate f e) = evaluate f' e.
Proof.
have list r c (M : 'M_(r, c)) : all (fun x => g (f x) == f' x) (entries M) -> map_mx g (map_mx f M) = map_mx f' M.
  by move/allP => h; apply/matrixP => i j; rewrite !mxE; apply/eqP/h/mem_entries.
have map_entry r c (M : 'M_(r, c)) i j : g (entry M i j) = entry (map_mx g M) i j.
  by rewrite /entry; case: (insub i) (insub j) => [? | ] [? | ]; rewrite ?mxE ?rmorph0.
elim: e => {m n} /=.
- exact: list.
- by move=> r _; apply: map_mx1.
- by move=> r c _; rewrite map_const_mx rmorph1.
- by move=> r c M /list <-; apply/matrixP => i j; rewrite !mxE.
- by move=> r c M /list <-; apply/matrixP => i j; rewrite !mxE.
- by move=> r c e IH /IH <-; rewrite map_trmx.
- by move=> r c e1 h1 e2 h2 /[!all_cat] /andP[/h1 <- /h2 <-]; rewrite map_mxD.
- by move=> r1 r2 c e1 h1 e2 h2 /[!all_cat] /andP[/h1 <- /h2 <-]; rewrite map_col_mx.
- by move=> r k c e1 h1 e2 h2 /[!all_cat] /andP[/h1 <- /h2 <-]; rewrite map_mxM.
move=> r1 c1 r2 c2 e1 h1 e2 h2 /[!all_cat] /andP[/h1 <- /h2 <-].
by apply/matrixP => i j; rewrite !mxE rmorphM !map_entry.
Qed.

(* The rationals that have an image in F are a ring, with a morphism to Q and one to F. *)
Section Local.
Variable F : fieldType.

Definition has_image : {pred rat} := fun x => (denq x)%:~R != 0 :> F.

Lemma image_of x (a b : int) : b%:~R != 0 :> F -> x * b%:~R = a%:~R -> x \in has_image /\ ratr x = a%:~R / b%:~R :> F.
Proof.
move=> b0 E; have /intr_inj Ez : (numq x * b)%:~R = (a * denq x)%:~R :> rat by rewrite !intrM numqE mulrAC E.
have d0 : (denq x)%:~R != 0 :> F.
  have /dvdzP[k Ek] : (denq x %| b)%Z.
    by rewrite -(@Gauss_dvdzr _ (numq x)) ?Ez ?dvdz_mull // coprimezE coprime_sym coprime_num_den.
  by apply: contraNneq b0 => d0; rewrite Ek intrM d0 mulr0.
by split=> //; apply/eqP; rewrite eqr_div // -!intrM Ez.
Qed.

Lemma image_ring x y : x \in has_image -> y \in has_image ->
  (x - y \in has_image /\ ratr (x - y) = ratr x - ratr y :> F) /\
      (x * y \in has_image /\ ratr (x * y) = ratr x * ratr y :> F).
Proof.
move=> x0 y0; have d0 : (denq x * denq y)%:~R != 0 :> F by rewrite intrM mulf_neq0.
split.
  have [|-> ->] := @image_of (x - y) (numq x * denq y - numq y * denq x) _ d0.
    by rewrite intrD mulrNz !intrM !numqE mulrBl !mulrA [y * _ * _]mulrAC.
  by split=> //; rewrite /ratr -[in RHS]mulNr addf_div // intrD mulrNz !intrM mulNr.
have [|-> ->] := @image_of (x * y) (numq x * numq y) _ d0; first by rewrite !intrM !numqE mulrACA.
by split=> //; rewrite /ratr mulf_div !intrM.
Qed.

Fact has_image_key : pred_key has_image. Proof. by []. Qed.
Canonical has_image_keyed := KeyedPred has_image_key.
Fact has_image_closed : subring_closed has_image.
Proof. by split=> [|x y /image_ring h /h[[]] | x y /image_ring h /h[_ []]] //; apply: oner_neq0. Qed.
Canonical has_image_opprPred := OpprPred has_image_closed.
Canonical has_image_addrPred := AddrPred has_image_closed.
Canonical has_image_mulrPred := MulrPred has_image_closed.
Canonical has_image_zmodPred := ZmodPred has_image_closed.
Canonical has_image_semiringPred := SemiringPred has_image_closed.
Canonical has_image_smulrPred := SmulrPred has_image_closed.
Canonical has_image_subringPred := SubringPred has_image_closed.

Record local := Local { fraction : rat; _ : fraction \in has_image }.
Canonical local_subType := [subType for fraction].
Canonical local_eqType := EqType local [eqMixin of local by <:].
Canonical local_choiceType := ChoiceType local [choiceMixin of local by <:].
Canonical local_zmodType := ZmodType local [zmodMixin of local by <:].
Canonical local_ringType := RingType local [ringMixin of local by <:].
Canonical local_comRingType := ComRingType local [comRingMixin of local by <:].

Definition residue (x : local) : F := ratr (fraction x).

Fact fraction_is_rmorphism : rmorphism fraction. Proof. by []. Qed.
Canonical fraction_additive := Additive fraction_is_rmorphism.
Canonical fraction_rmorphism := RMorphism fraction_is_rmorphism.

Fact residue_is_rmorphism : rmorphism residue.
Proof.
split=> [x y | ]; first by have [[]] := image_ring (valP x) (valP y).
by split=> [x y | ]; [have [_ []] := image_ring (valP x) (valP y) | apply: (ratr_nat _ 1)].
Qed.
Canonical residue_additive := Additive residue_is_rmorphism.
Canonical residue_rmorphism := RMorphism residue_is_rmorphism.

(* The matrix B is the image of A. *)
Definition reduces m n (A : 'M[rat]_(m, n)) (B : 'M[F]_(m, n)) :=
  exists2 L, A = map_mx fraction L & B = map_mx residue L.

Lemma reduces_expression m n (e : expression m n) : all has_image (stored e) -> reduces (over_Q e) (evaluate ratr e).
Proof.
by move=> h; exists (evaluate (insubd (0 : local)) e); apply/esym/evaluate_map/(sub_all _ h) => x hx;
  rewrite /= /residue (insubdK (0 : local)).
Qed.

Lemma reduces_entries m n (A : 'M_(m, n)) : all has_image (entries A) -> reduces A (map_mx ratr A).
Proof. by move/(@reduces_expression _ _ (Entries A)); rewrite /over_Q /= map_mx_id. Qed.

Lemma reduces_poly (H : {poly rat}) : all has_image H ->
  exists2 L, H = map_poly fraction L & map_poly ratr H = map_poly residue L :> {poly F}.
Proof.
move/(all_nthP 0) => h; pose L := \poly_(i < size H) insubd (0 : local) H`_i.
have E : H = map_poly fraction L.
  apply/polyP => i; rewrite coef_map coef_poly; case: ltnP => [/h hi | /(nth_default 0) //].
  by rewrite /= (insubdK (0 : local)).
exists L => //; apply/polyP => i; rewrite coef_map coef_map_id0 ?(ratr_nat _ 0) //.
by rewrite {1}E coef_map.
Qed.

(* The numerator of x is zero in F. *)
Definition lost (x : rat) := (numq x)%:~R == 0 :> F.

Lemma lostE (x : local) : lost (fraction x) = (residue x == 0).
Proof. by rewrite mulf_eq0 invr_eq0 (negPf (valP x)) orbF. Qed.

Lemma reduces_minor m n k (A : 'M_(m, n)) B f g :
  reduces A B -> lost (\det (mxsub f g A : 'M_k)) = (\det (mxsub f g B) == 0).
Proof. by case=> L -> ->; rewrite -!map_mxsub !det_map_mx lostE. Qed.

Theorem rank_drops m n (A : 'M_(m, n)) B : reduces A B -> (\rank B <= \rank A)%N.
Proof.
move=> AB; have [f [g [_ _]]] := full_minor_exists B; rewrite -(reduces_minor f g AB) => nz.
by apply: (@minor_rank _ _ _ _ _ f g); apply: contraNneq nz => ->; rewrite /lost.
Qed.

Lemma reduces_powers n (A : 'M_n.+1) B d : reduces A B -> reduces (powers_mx A d) (powers_mx B d).
Proof.
by case=> L -> ->; exists (powers_mx L d); apply/row_matrixP => i; rewrite -map_row !rowK map_mxvec rmorphX.
Qed.

Lemma reduces_block m1 m2 n1 n2 (A1 : 'M_(m1, n1)) A2 A3 (A4 : 'M_(m2, n2)) B1 B2 B3 B4 :
  reduces A1 B1 -> reduces A2 B2 -> reduces A3 B3 -> reduces A4 B4 ->
      reduces (block_mx A1 A2 A3 A4) (block_mx B1 B2 B3 B4).
Proof. by move=> [L1 -> ->] [L2 -> ->] [L3 -> ->] [L4 -> ->]; exists (block_mx L1 L2 L3 L4); rewrite map_block_mx. Qed.

Lemma reduces_tr m n (A : 'M_(m, n)) B : reduces A B -> reduces A^T B^T.
Proof. by case=> L -> ->; exists L^T; rewrite map_trmx. Qed.

End Local.

Lemma degree_powers (F : fieldType) n (A : 'M[F]_n.+1) d : (d <= deg (mxminpoly A))%N = (d <= \rank (powers_mx A d))%N.
Proof.
have μ0 := monic_neq0 (mxminpoly_monic A); rewrite row_leq_rank; apply/idP/idP => [le | ].
  apply: inj_row_free => v E; apply: (can_inj rVpolyK); rewrite linear0.
  have : mxminpoly A %| rVpoly v by rewrite dvd_mxminpoly horner_rVpoly E linear0.
  by apply: contraTeq => v0; rewrite gtNdvdp // (polySpred μ0) ltnS (leq_trans (size_poly _ _)).
apply: contraLR; rewrite -ltnNge /deg -polySpred // => le; apply: contra μ0 => free.
have := horner_rVpoly A (poly_rV (mxminpoly A) : 'rV_d); rewrite poly_rV_K // mx_root_minpoly => /esym/eqP.
by rewrite vec_mx_eq0 mulmx_free_eq0 // => /eqP E; rewrite -(poly_rV_K le) E linear0.
Qed.

Notation GF p := [fieldType of 'F_p].

Lemma int_in_GF p (z : int) : prime p -> (z%:~R == 0 :> 'F_p) = (p %| `|z|)%N.
Proof. by move=> pp; rewrite (dvdn_charf (char_Fp pp)); case: z => k; rewrite ?NegzE ?mulrNz ?oppr_eq0 ?abszN. Qed.

Lemma avoidsE p s : prime p -> avoids p s = all (has_image (GF p)) s.
Proof. by move=> pp; apply: eq_all => x; rewrite /has_image int_in_GF. Qed.

(* A nonzero minor of the order of the rank: the rank is kept at every prime that does not divide it. *)
Lemma rank_witness m n (A : 'M[rat]_(m, n)) : exists x,
  [/\ x != 0, forall h, bounded_minors A h -> low x h &
      forall (F : fieldType) (B : 'M[F]_(m, n)), reduces A B -> (\rank B < \rank A)%N -> lost F x].
Proof.
have [f [g [injf injg nz]]] := full_minor_exists A; exists (\det (mxsub f g A)); split=> // [h bd | F B AB].
  exact/bounded_low/bd.
by rewrite (reduces_minor f g AB) ltnNge; apply: contraR => /minor_rank.
Qed.

Lemma good_prime s m n (A : 'M[rat]_(m, n)) : exists p,
  [/\ prime p, avoids p s & forall B : 'M['F_p]_(m, n), reduces A B -> \rank B = \rank A].
Proof.
have [x [x0 _ kept]] := rank_witness A; have [p] := prime_above (maxn `|numq x| (\max_(y <- s) `|denq y|)).
rewrite gtn_max => /andP[px ps] pp; exists p; split=> // [ | B AB].
  apply/allP => y ys; rewrite gtnNdvd ?absz_gt0 //; apply: leq_ltn_trans ps.
  by rewrite (big_rem y) //= leq_maxl.
apply/eqP; rewrite eqn_leq rank_drops // leqNgt; apply/negP => /(kept _ _ AB).
by rewrite /lost int_in_GF // gtnNdvd // absz_gt0 numq_eq0.
Qed.

Section Primes.
Local Open Scope nat_scope.
Hypothesis enough : enough_primes.

Lemma bitsE : bits = 61.
Proof. by rewrite /bits -lock. Qed.

Lemma few_large_factors z b : 0 < z <= 2 ^ b -> bits * #|[set p in large_primes | p %| z]| <= b.
Proof.
case/andP=> z0 le; set S := [set p in _ | _]; rewrite -(@leq_exp2l 2) //; apply: leq_trans le.
have : \prod_(p in S) p %| z.
  rewrite -big_enum; have : {subset enum S <= S} by move=> x; rewrite mem_enum.
  elim: (enum S) (enum_uniq S) => [|p s IH /= /andP[ps us] sub]; first by rewrite big_nil.
  have {}sub' : {subset s <= S} by move=> x xs; apply: sub; rewrite inE xs orbT.
  have /[!inE] /andP[/andP[_ pp] pz] := sub p (mem_head _ _); rewrite big_cons Gauss_dvd ?pz ?IH // big_seq.
  elim/big_ind: _ => [|x y|p' /[dup] p's /sub']; rewrite ?coprimen1 ?coprimeMr //; first by move=> ->.
  by rewrite !inE prime_coprime // => /andP[/andP[_ pp'] _]; rewrite dvdn_prime2 //; apply: contraNneq ps => /val_inj->.
move/(dvdn_leq z0); apply: leq_trans; rewrite expnM -prod_nat_const; apply: leq_prod => p.
by rewrite !inE => /andP[/andP[]].
Qed.

Definition denominator s := \prod_(x <- s) `|denq x|.

Lemma many_allowed b s : in_range b -> denominator s <= 2 ^ b ->
  2 ^ bits <= bits * #|[set p in large_primes | avoids p s]|.
Proof.
move=> range le; have d0 : 0 < denominator s by apply: prodn_gt0 => x; rewrite absz_gt0.
have /few_large_factors : 0 < denominator s <= 2 ^ b by rewrite d0.
set X := [set p in _ | _ %| _]; set Y := [set p in _ | avoids _ _].
have : #|large_primes| <= #|X| + #|Y|.
  apply: leq_trans (leq_card_setU X Y); apply/subset_leq_card/subsetP => p; rewrite !inE => -> /=.
  by case: (boolP (avoids p s)) => [_ | /allPn[x xs /negbNE dv]];
      rewrite ?orbT // /denominator (big_rem x) //= dvdn_mulr.
move: enough range; rewrite /enough_primes /in_range; move: #|X| #|Y| #|large_primes| (2 ^ bits) => x y l w.
by rewrite bitsE; lia.
Qed.

Variable o : options.

(* If x is not zero, then almost always some challenge prime does not divide its numerator. *)
Theorem at_primes_sound b s check (x : rat) : denominator s <= 2 ^ b -> low x b ->
  (forall p, prime p -> all (has_image (GF p)) s -> shows (security o) (check p) (lost (GF p) x)) ->
  shows (security o) (at_primes o b s check) (x = 0%R).
Proof.
move=> le lx h range; have [-> | x0] := eqVneq x 0%R; first by apply: almostT => c; apply: ensuresT.
have many := many_allowed range le;
    have /few_large_factors few : 0 < `|numq x| <= 2 ^ b by rewrite absz_gt0 numq_eq0 x0.
apply: almostW_in (@almost_repeated _ _ _ [set p in large_primes | p %| `|numq x|] _ _ _ _ _) _.
- by rewrite expn_gt0.
- by apply/ltnW/(leq_ltn_trans _ range); rewrite leq_mul.
- by apply: leq_trans (leq_mul (leqnn _) many) _; rewrite mulnCA mulnA leq_mul.
move=> c /[1!inE] /ffun_onP ok [i good].
have prime_at j : prime (c j) /\ avoids (c j) s by have /[!inE] /andP[/andP[]] := ok j.
apply: ensuresW (@shows_each _ _ _ _ (fun p : 'I__ => lost (GF p) x) _) _ => [_ /codomP[j ->] | _ /(_ _ (codom_f c i))].
  by have [pp av] := prime_at j; apply: h; rewrite -?avoidsE.
rewrite /lost int_in_GF ?(prime_at i).1 // => dv; move: good (ok i); rewrite [c i \in _]inE dv andbT => /negPf out.
by rewrite inE out.
Qed.

Theorem at_primes_complete b s check : in_range b -> denominator s <= 2 ^ b ->
  (forall p, prime p -> 2 ^ bits <= p -> all (has_image (GF p)) s -> accepts (check p)) ->
      accepts (at_primes o b s check).
Proof.
move=> range le h; split=> //; split=> [|c /[1!inE] /ffun_onP ok].
  have := leq_trans (leq_ltn_trans (leq0n _) range) (many_allowed range le);
      rewrite muln_gt0 => /andP[_ /card_gt0P[p ok]].
  by apply/set0Pn; exists [ffun=> p]; rewrite inE; apply/ffun_onP => i; rewrite ffunE.
apply: accepts_each => _ /codomP[j ->]; have /[!inE] /andP[/andP[large pp] av] := ok j.
by apply: h; rewrite -?avoidsE.
Qed.

End Primes.
