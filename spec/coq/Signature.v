(* Section 10.3: the signature of a symmetric matrix, from exact pivots or from the characteristic polynomial. *)
From mathcomp Require Import all_ssreflect all_fingroup all_algebra zify.
From wproof Require Import Statements Dialogues Challenges Pivots Claims Heights Images Exact.
From wproof Require Import Inertia Congruence Descartes.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory Num.Theory Order.Theory.
Local Open Scope ring_scope.

Definition quotients (fractions : seq (int * int)) : seq rat := [seq x.1%:~R / x.2%:~R | x <- fractions].
Definition integers_of (fractions : seq (int * int)) := unzip1 fractions ++ unzip2 fractions.

Lemma integers_cons x s : perm_eq (integers_of (x :: s)) [:: x.1, x.2 & integers_of s].
Proof. by rewrite /integers_of /= perm_cons -[x.2 :: _]cat1s perm_catCA. Qed.

Lemma small_one h : small 1 (two h).
Proof. by split=> //; apply: (@two_le 0). Qed.

Lemma bounded_quotient x (u v : int) h :
  v != 0 -> bounded x h -> bounded (u%:~R / v%:~R * x) (height u%:~R + (height v%:~R + h)).
Proof.
rewrite -(intr_eq0 [numDomainType of rat]) => v0 [d d0 [sd sx]]; exists (`|v%:~R| * d);
    first by rewrite mulr_gt0 ?normr_gt0.
rewrite normrEsign -!(mulrA (_ ^+ _)) exprD (exprD _ _ h); split; apply: small_sign.
  by rewrite -[_ * d]mul1r; apply: smallM (small_one _) (smallM (small_int v) sd).
rewrite mulrACA [v%:~R * _]mulrC divfK // -[d * x]mul1r.
exact: smallM (small_int u) (smallM (small_one _) sx).
Qed.

Lemma bounded_quotients s k : 0 \notin integers_of s ->
  bounded (\prod_(d <- take k (quotients s)) d) (int_heights (integers_of s)).
Proof.
have one h : bounded 1 h by exists 1; rewrite ?mulr1 //; split; apply: small_one.
elim: s k => [|[u v] s IH] [|k]; rewrite ?[take _ _]/= ?big_nil // (perm_mem (integers_cons _ _)) !inE !negb_or.
case/and3P=> _ v0 /(IH k); rewrite /int_heights /heights !big_map (perm_big _ (integers_cons _ _)) !big_cons.
by apply: bounded_quotient; rewrite eq_sym.
Qed.

Lemma bounded_factors factors k : all (fun g => 0 < lead_coef g) factors ->
  bounded (\prod_(g <- factors) made_monic g)`_k (\sum_(g <- factors) int_heights g).
Proof.
move=> pos; suff [d d0 [sd sx]] : exists2 d : rat, 0 < d & small d (two (\sum_(g <- factors) int_heights g)) /\
    forall k, small (d * (\prod_(g <- factors) made_monic g)`_k) (two (\sum_(g <- factors) int_heights g)) by exists d.
elim: factors pos => [_ | g l IH /= /andP[g0 /IH[d d0 [sd sx]]]].
  by exists 1; rewrite // !big_nil; split=> // i; rewrite coef1; case: eqP.
have total : \sum_(i < size g) `|g`_i|%:~R <= two (int_heights g).
  rewrite /int_heights /heights big_map (big_nth 0) big_mkord; under eq_bigr do rewrite -abszE.
  by rewrite -natr_sum -natrX ler_nat ltnW // sum_lt_heights.
exists ((lead_coef g)%:~R * d); first by rewrite mulr_gt0 ?ltr0z.
rewrite !big_cons exprD; split=> [|i].
  apply: smallM sd; apply: smallW (small_int _) (two_le (height_le (map_f _ _))).
  by rewrite mem_nth // ltn_predL size_poly_gt0 -lead_coef_eq0 gt_eqF.
rewrite {1}/made_monic -scalerAl coefZ mulrACA divff ?intr_eq0 ?gt_eqF // mul1r /map_poly poly_def mulr_suml coef_sum
    mulr_sumr.
apply: smallW (ler_wpmul2r (ltW (two_gt0 _)) total); rewrite mulr_suml; apply: small_sum => j.
rewrite -scalerAl coefZ coefXnM mulrCA intr_norm; apply: smallM; first exact/small_abs/rpred_int.
by case: ifP => // _; rewrite mulr0; apply/small0/ltW/two_gt0.
Qed.

Lemma reduces_sub (F : fieldType) n k (f g : 'I_k -> 'I_n) (A : 'M_n) (B : 'M[F]_n) :
  reduces A B -> reduces (mxsub f g A) (mxsub f g B).
Proof. by case=> L -> ->; exists (mxsub f g L); rewrite map_mxsub. Qed.

Lemma quotient_image (F : fieldType) (u v : int) : v%:~R != 0 :> F ->
  has_image F (u%:~R / v%:~R) /\ ratr (u%:~R / v%:~R) = u%:~R / v%:~R :> F.
Proof. by move=> v0; apply: (image_of v0); rewrite divfK // intr_eq0; apply: contraNneq v0 => ->. Qed.

Lemma quotients_at (F : fieldType) s : {in integers_of s, forall z, z%:~R != 0 :> F} ->
  all (has_image F) (quotients s) /\ (0 : F) \notin map ratr (quotients s).
Proof.
move=> nz; have {}nz x : x \in s -> x.1%:~R != 0 :> F /\ x.2%:~R != 0 :> F.
  by move=> xs; split; apply: nz; rewrite mem_cat map_f ?orbT.
split; first by apply/allP => _ /mapP[x /nz[_ /(quotient_image x.1)[im _]] ->].
apply/mapP => -[_ /mapP[x /nz[u0 v0] ->]]; rewrite (quotient_image _ v0).2 => /esym/eqP.
by apply/negP; rewrite mulf_neq0 ?invr_eq0.
Qed.

Lemma leading_at (F : fieldType) r c (A : 'M_(r + c)) (B : 'M[F]_(r + c)) D k : reduces A B -> all (has_image F) D ->
  lost F (leading A k - \prod_(d <- take k D) d) = (leading B k == \prod_(d <- take k (map ratr D)) d).
Proof.
case=> L -> -> im; have -> : D = map (@fraction F) (map (insubd (0 : local F)) D).
  by rewrite -map_comp map_id_in // => d /(allP im) h; rewrite /= (insubdK (0 : local F)).
move: (map (insubd _) D) => K; rewrite /leading -!map_mxsub !det_map_mx -!map_take !big_map.
by rewrite -rmorph_prod -rmorphB lostE rmorphB rmorph_prod subr_eq0.
Qed.

Lemma factors_at (F : fieldType) factors : {in map lead_coef factors, forall z : int, z%:~R != 0 :> F} ->
  all (has_image F) (\prod_(g <- factors) made_monic g).
Proof.
move=> nz; suff : \prod_(g <- factors) made_monic g \is a polyOver (has_image F) by [].
rewrite big_seq rpred_prod // => g /(map_f lead_coef)/nz g0; apply/polyOverP => i.
by rewrite coefZ coef_map mulrC; apply: (quotient_image _ g0).1.
Qed.

Section Signature.
Hypothesis enough : enough_primes.
Variables (o : options) (n : nat) (e : expression n.+1 n.+1) (σ : rat) (value : seq rat).
Local Notation λ := (security o).
Local Notation A := (over_Q e).
Local Notation M := (σ%:M - A).
Local Notation h' := (h_of e 1 + n.+1 * height σ)%N.

Lemma fits_M : fits M h'.
Proof. exact/fits_shifted/(expression_fits e).1. Qed.

Lemma symmetric_M : A^T = A -> M^T = M.
Proof. by move=> sym; rewrite linearB /= sym tr_scalar_mx. Qed.

Section Primes.
Variables (more : nat) (units : seq int) (check : forall p, 'M['F_p]_n.+1 -> dialogue unit).
Hypotheses (nonzero_units : 0 \notin units) (counted : (int_heights units <= more)%N).
Local Notation avoided := (σ :: stored e ++ [seq z%:~R^-1 | z <- units]).
Local Notation dialogue := (signature_primes o e σ value more units check).

Lemma denominator_avoided : (denominator avoided <= 2 ^ signature_bound e σ value more)%N.
Proof.
have du : (denominator [seq z%:~R^-1 | z <- units]%R <= 2 ^ int_heights units)%N.
  rewrite /denominator /int_heights /heights !big_map expn_sum !big_seq; apply: leq_prod => z /(memPn nonzero_units) z0.
  by rewrite denqVz // height_int ltnW // bit_lengthP.
rewrite /denominator -cat_cons big_cat /=; apply: leq_trans (leq_mul (denominators_le _) du) _.
rewrite -expnD leq_exp2l // /heights big_cons -/(heights _) /signature_bound boundE.
by have := stored_le e; have := @weight_le _ _ e 1 (square_formed e) isT; move: (height σ) counted => a; nia.
Qed.

Lemma avoided_at (F : fieldType) : all (has_image F) avoided ->
  [/\ reduces A (evaluate ratr e : 'M[F]__), reduces M ((ratr σ)%:M - evaluate ratr e : 'M[F]__) &
      {in units, forall z, z%:~R != 0 :> F}].
Proof.
rewrite /= all_cat all_map => /and3P[im /reduces_expression red /allP inv]; split=> // [ | z zu].
  by case: red => L -> ->; exists ((Local im)%:M - L); rewrite map_mxB map_scalar_mx.
have := inv z zu; rewrite /= /has_image denqVz ?(memPn nonzero_units) //; apply: contraNneq => z0.
by rewrite normrEsign intrM z0 mulr0.
Qed.

Lemma unsymmetric_doomed (P : Prop) : A^T != A -> shows λ dialogue P.
Proof.
rewrite eq_sym -subr_eq0 => /matrix0Pn[i [j /eqP nz]].
apply: ensuresW (@at_primes_sound enough _ _ _ _ ((A - A^T) i j) denominator_avoided _ _) _
    => // [|p _ /avoided_at[[L EA Ep] _ _]].
  have [d d0 [[id _] rows _]] := normed_expression e; apply: (@lowW _ (weight e + 1)).
    apply: low_small id d0 _; have := smallD (rows_small i j rows) (smallN (rows_small j i rows)).
    by rewrite !mxE mulrBr exprD mulr_natr.
  by rewrite /signature_bound boundE; have := @weight_le _ _ e 1 (square_formed e) isT; lia.
apply: almostW (exposes_right λ (modulo p e - (modulo p e)^T)) _ => X ex E; apply: ensuresT => _.
have /matrixP/(_ i j) : modulo p e - (modulo p e)^T = 0 by apply: ex; rewrite mulmxBl E subrr.
by rewrite /modulo EA Ep !mxE -!rmorphB lostE => ->.
Qed.

Lemma signature_primes_sound x (P : Prop) : x != 0 -> low x (h' + more + 1) ->
  (forall p (B : 'M['F_p]_n.+1), reduces M B -> {in units, forall z, z%:~R != 0 :> 'F_p} ->
      shows λ (check B) (lost (GF p) x)) ->
  shows λ dialogue P.
Proof.
move=> /eqP x0 lx h; apply: ensuresW (at_primes_sound enough denominator_avoided (lowW lx _) _) _ => //.
  by rewrite /signature_bound boundE; move: (height σ) => a; nia.
by move=> p _ /avoided_at[_ red nz]; apply: almostT => X _; apply: h.
Qed.

Lemma signature_primes_complete : A^T = A -> in_range (signature_bound e σ value more) ->
  (forall p (B := (ratr σ)%:M - modulo p e), prime p -> (2 ^ bits <= p)%N -> reduces M B ->
     {in units, forall z, z%:~R != 0 :> 'F_p} -> accepts (check B)) ->
  accepts dialogue.
Proof.
move=> sym range h; apply: at_primes_complete denominator_avoided _ => // p pp large /avoided_at[[L EA Ep] red nz].
apply: (reaches_draw (0 : 'M_(_, _))) => X; split; last exact: h.
congr (_ *m _); apply/matrixP => i j; move/matrixP/(_ j i): sym; rewrite /modulo EA Ep !mxE.
by move/val_inj->.
Qed.

End Primes.

Lemma quotients_nonzero s : 0 \notin integers_of s -> 0 \notin quotients s.
Proof.
move=> nz; apply/mapP => -[x xs /esym/eqP]; apply/negP.
by rewrite mulf_neq0 // ?invr_eq0 intr_eq0 (memPn nz) // mem_cat map_f ?orbT.
Qed.

Theorem signature_by_pivots_sound above below equal :
  shows λ (signature_by_pivots o e σ value above below equal) (has_signature A σ above below equal).
Proof.
rewrite /signature_by_pivots; cbn [ensures]; set r :=
    (below + above)%N => f g s; rewrite -/(quotients s) -/(integers_of s).
set D := quotients s => -[bf bg sD nzs cnt]; have nz : 0 \notin D := quotients_nonzero nzs.
have [sym | ] := eqVneq A^T A; last exact: unsymmetric_doomed.
pose N := mxsub f g M; have minors : bounded_minors M h' by apply: fits_minors; left; apply: fits_M.
have at_prime p (B : 'M['F_p]_n.+1) : reduces M B -> {in integers_of s, forall z, z%:~R != 0 :> 'F_p} ->
    shows λ (complete λ (mxsub f g B) (map ratr D)) ((forall k, lost (GF p) (leading N k - \prod_(d <- take k D) d)) /\
        \rank B = r).
  move=> red /quotients_at[im nzp]; have sp : size (map ratr D : seq 'F_p) = r by rewrite size_map.
  apply: ensuresW (complete_sound _ _ (conj sp nzp)) _ => _ [ED S0]; split=> [k | ].
    by rewrite (leading_at _ (reduces_sub f g red)) //; apply/eqP; move: k; apply/pivotsP.
  by rewrite -(rank_reindexed _ bf bg) rank_core ?ED // S0 mxrank0 addn0.
case: (pickP (fun k => leading N k - \prod_(d <- take k D) d != 0)) => [k x0 | right].
  apply: (signature_primes_sound nzs (leqnn _) _ x0) => [|p B red units];
      last by apply: ensuresW (at_prime p B red units) _ => _ [].
  apply: low_between (bounded_quotients _ nzs).
  rewrite /leading -mxsub_comp; set w := widen_ord _; have inj : injective w by move=> i j [/val_inj].
  by apply: minors; apply: inj_comp inj; apply: bij_inj.
have [le | lt] := leqP (\rank M) r; last first.
  have [x [x0 /(_ _ minors) lx kept]] := rank_witness M.
  apply: (signature_primes_sound nzs (leqnn _) _ x0) => [|p B red units]; first by apply: lowW lx _; lia.
  by apply: ensuresW (at_prime p B red units) _ => _ [_ E]; apply: kept red _; rewrite E.
have : pivots N = D by apply/pivotsP => // k; apply/subr0_eq/eqP/negbFE/right.
rewrite pivots_met => ED; rewrite -sD in le; have [l [El Ea Eb]] := counted_squares cnt (symmetric_M sym) ED nz le.
apply: (ensuresT λ (signature_primes _ _ _ _ _ _ _)) => _; apply: inertia_signature => //.
have -> : equal = (n.+1 - (below + above))%N by have := bij_eq_card bf; rewrite !card_ord => <-; rewrite addKn.
rewrite El -Ea -Eb; apply: sylvester; rewrite -El Ea Eb.
by have := @rank_met _ _ M (places f g); rewrite ED size_image card_ord; apply.
Qed.

Theorem signature_by_pivots_complete :
  A^T = A -> exists above below equal (rows cols : 'I_(below + above + equal) -> 'I_n.+1),
  let D := pivots (mxsub rows cols M) in in_range (signature_bound e σ value (int_heights (map numq D ++ map denq D)))
      ->
  accepts (signature_by_pivots o e σ value above below equal).
Proof.
move=> sym; have [ps [b [a [cnt nz sp]]]] := honest_places (symmetric_M sym); set r :=
    (b + a)%N => rM; rewrite -rM in sp.
have [|f bf Ef] := @then_the_rest r _ _ (met_uniq nz); first by rewrite size_map.
have [||g bg Eg] := @then_the_rest r _ (map snd ps); rewrite ?size_map //.
  by move: nz; rewrite -met_tr => /met_uniq; rewrite -map_comp.
have Ep : places f g = ps by rewrite -[RHS]zip_unzip [unzip1 _](esym Ef) [unzip2 _](esym Eg) zip_map.
exists a, b, (n.+1 - r)%N, f, g; cbv zeta; set D := pivots _ => range; have sD : size D = r := size_pivots _.
have ED : met M ps = D by rewrite /D pivots_met Ep.
rewrite ED in cnt nz; pose s := [seq (numq d, denq d) | d <- D].
have Es : quotients s = D by rewrite /quotients -map_comp map_id_in // => d _; apply: divq_num_den.
have Ei : integers_of s = map numq D ++ map denq D by rewrite /integers_of /unzip1 /unzip2 -!map_comp.
have nzs : 0 \notin integers_of s.
  rewrite Ei mem_cat negb_or; apply/andP; split; apply/mapP => -[d dD /esym/eqP]; last by rewrite denq_eq0.
  by rewrite numq_eq0; apply/negP/(memPn nz).
exists f, g, s; cbv zeta; rewrite -/(quotients s) -/(integers_of s) Es; split; first by rewrite Ep.
apply: signature_primes_complete; rewrite // ?Ei // -Ei => p; cbv zeta;
    move: (_ - modulo p e) => B _ _ red /quotients_at.
rewrite Es => -[im nzp]; have EP : pivots (mxsub f g B) = map ratr D.
  apply/pivotsP => [||k]; rewrite ?size_map //; apply/eqP.
  by rewrite -(leading_at _ (reduces_sub f g red)) // ((pivotsP _ sD nz).1 erefl) subrr /lost.
rewrite -EP in nzp *; apply: complete_complete => //; apply/eqP; rewrite -mxrank_eq0.
by have := rank_drops red; rewrite -rM -(rank_reindexed _ bf bg) rank_core // -[X in (_ <= X)%N]addn0 leq_add2l leqn0.
Qed.

Lemma leading_units factors : all (fun g : {poly int} => 0 < lead_coef g) factors ->
  0 \notin map lead_coef factors /\ (int_heights (map lead_coef factors) <= \sum_(g <- factors) int_heights g)%N.
Proof.
move/allP => pos; split; first by apply/mapP => -[g /pos + E]; rewrite -E.
rewrite {1}/int_heights /heights !big_map !big_seq; apply: leq_sum => g /pos g0; apply/height_le/map_f.
by rewrite mem_nth // ltn_predL size_poly_gt0 -lead_coef_eq0 gt_eqF.
Qed.

Lemma product_monic factors (H := \prod_(g <- factors) made_monic g) : all (fun g => 0 < lead_coef g) factors ->
  H \is monic /\ deg H = (\sum_(g <- factors) (size g).-1)%N.
Proof.
rewrite {}/H; elim: factors => [|g l IH /= /andP[/made_monicP mg /IH[ml dl]]];
    first by rewrite !big_nil monic1 /deg size_poly1.
rewrite !big_cons monicMl // -dl /deg size_monicM ?monic_neq0 // -size_made_monic.
by rewrite (polySpred (monic_neq0 mg)) (polySpred (monic_neq0 ml)) addnS.
Qed.

Theorem signature_by_factors_sound above below equal :
  shows λ (signature_by_factors o e σ value above below equal) (has_signature A σ above below equal).
Proof.
rewrite /signature_by_factors; cbn [ensures] => factors [pos total] [-> -> ->]; have [nz le] := leading_units pos.
have [sym | ] := eqVneq A^T A; last exact: unsymmetric_doomed.
have [] := product_monic pos; rewrite total; set H := \prod_(g <- _) _ => mH dH; have [E | ] := eqVneq (char_poly M) H.
  apply: (ensuresT λ (signature_primes _ _ _ _ _ _ _)) => _; apply: inertia_signature => // C roots Er.
  apply: factors_signs => //; last by rewrite -/H -E map_char_poly.
  by apply/allP => x xr; apply: real_roots (symmetric_M sym) _; rewrite Er root_prod_XsubC.
rewrite -subr_eq0 -lead_coef_eq0 lead_coefE; move: _.-1 => k x0.
apply: (signature_primes_sound nz le _ x0) => [|p B [L -> ->] /factors_at/reduces_poly[K EH EK]].
  by rewrite coefB; apply: low_between (bounded_char_poly _ fits_M) (bounded_factors _ pos).
have [mp dp] := monic_image (GF p) mH; apply: ensuresW (charpoly_sound _ _ mp (etrans dp dH)) _ => _.
rewrite /H EK {1}EH -!map_char_poly -rmorphB coef_map lostE.
by rewrite -coef_map rmorphB /= => ->; rewrite subrr coef0.
Qed.

Theorem signature_by_factors_complete factors : A^T = A -> all (fun g => 0 < lead_coef g) factors ->
  \prod_(g <- factors) made_monic g = char_poly M ->
      in_range (signature_bound e σ value (\sum_(g <- factors) int_heights g)) ->
  (forall p a, prime p -> (2 ^ bits <= p)%N -> can_precondition o (a%:M - ((ratr σ)%:M - modulo p e))) ->
  exists above below equal, accepts (signature_by_factors o e σ value above below equal).
Proof.
move=> sym pos E range can; have [nz le] := leading_units pos; do 3!eexists; exists factors.
split; first by rewrite -(product_monic pos).2 E /deg size_char_poly.
split; first by split.
apply: signature_primes_complete => // p; cbv zeta; set B := _ - modulo p e => pp large [L EM Ep] _.
have -> : map_poly ratr (\prod_(g <- factors) made_monic g) = char_poly B.
  by rewrite E EM Ep -!map_char_poly -map_poly_comp_id0 ?(ratr_nat _ 0).
apply: charpoly_complete; right; exists [finFieldType of 'F_p], [rmorphism of idfun]; split=> [|a];
    last by rewrite map_mx_id //; apply: can.
rewrite card_Fp //; apply/(leq_trans _ large)/ltnW/(leq_ltn_trans _ range); rewrite leq_mul // /signature_bound.
by move: (height σ) (bound _ _ _) => a b; nia.
Qed.

End Signature.
