(* Section 7.1: H divides the minimal polynomial. *)
From mathcomp Require Import all_ssreflect all_algebra zify ring.
From wproof Require Import Statements Dialogues Challenges Irreducibles Horner.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Divisor.
Variables (F : finFieldType) (λ n : nat) (B : 'M[F]_n.+1).
Local Notation χ := (char_poly B).
Local Notation μ := (mxminpoly B).
Local Notation at_B := (horner_mx B).
Local Notation ρ := (width F λ (8 * n.+1)).
Implicit Types (H m p : {poly F}) (u v y : 'cV[F]_n.+1).

(* Each product that Horner's rule took was the true one. *)
Definition true_products T (times : T -> nat -> 'cV_n.+1 -> 'cV_n.+1) (x : (nat -> 'cV_n.+1) * T) :=
  forall j, (j < ρ)%N -> times x.2 j (x.1 j) = B *m x.1 j.

Lemma horner_true times m y k :
  let G := horner_rule times m 0 y 0 in (forall j, (j < k)%N -> times j (G j) = B *m G j) ->
  forall j, (j <= k)%N -> G j = horner_rule (fun _ g => B *m g) m 0 y 0 j.
Proof. by move=> /= h; elim=> //= j IH lt; rewrite h // IH // ltnW. Qed.

Lemma divisor_steps_sound T (times : T -> _) H : H != 0 -> (deg H <= n.+1)%N ->
  ensures λ (divisor_steps λ times H) (fun x => true_products times x -> H %| μ).
Proof.
move=> H0 dH u v φ ψ [sφ sψ]; pose num y := ((u^T)^P *m (\adj (char_poly_mx B) *m y^P)) 0 0.
have numE (Q : 'cV_n.+1) p y v' : char_poly_mx B *m Q = p *: y^P - v'^P -> χ * ((u^T)^P *m Q) 0 0 = p * num y - num v'.
  move/adj_solves/(congr1 (fun M => ((u^T)^P *m M) 0 0)); rewrite !mulmxBr -!scalemxAr.
  by rewrite /num; move: (_ *m Q) (_ *m (_ *m y^P)) (_ *m (_ *m v'^P)) => a b c; rewrite !mxE.
pose E := H * (φ * num v + ψ * χ) - χ.
have sE : (size E <= (3 * n.+1).+1)%N.
  have sn : (size (num v) <= n.+1)%N by apply: size_numerator.
  have := size_add (H * (φ * num v + ψ * χ)) (- χ); rewrite -/E size_opp.
  have := size_mul_leq H (φ * num v + ψ * χ); have := size_add (φ * num v) (ψ * χ).
  have := size_mul_leq φ (num v); have := size_mul_leq ψ χ; rewrite size_char_poly.
  move: sφ sψ dH sn; rewrite /deg; do 9!move: (size _) => ?; lia.
apply: almostW (modulus_exposes λ H0 sE _) _; first by lia.
move=> low /=; set m := monic_of low => mE y Sg Gv test /horner_true same.
have [|_] := @horner_identity _ _ B _ m 0 y 0 (monic_ofP low); first by rewrite size_poly0.
rewrite deg_monic_of scale0r addr0 -same // Gv -(eq_series (fun j lt => same j (ltnW lt))) => /numE.
rewrite -series_mul; move: (series _ _ _ _) test => P test EP.
have /eqP : E = 0.
  apply: mE; have -> : E = χ * (H * (ψ - φ * P) - 1) + H * φ * (χ * P + num v) by rewrite /E; ring.
  by rewrite EP subrK dvdp_add // dvdp_mull // dvdp_mulr.
rewrite subr_eq0 => /eqP E0; have /numE := quotientE B v μ; move: (_ 0 0) => Q.
rewrite mx_root_minpoly mul0mx [num 0]/num map_mx0 !mulmx0 [X in _ - X]mxE subr0 => EQ.
apply/dvdpP; exists (φ * Q + ψ * μ); apply: (mulfI (monic_neq0 (char_poly_monic B))).
have -> : χ * ((φ * Q + ψ * μ) * H) = H * (φ * (χ * Q) + ψ * χ * μ) by ring.
by rewrite EQ -{1}E0; ring.
Qed.

Theorem divisor_sound H : H != 0 -> (deg H <= n.+1)%N -> shows λ (divisor λ B H) (H %| μ).
Proof. by move=> H0 dH; apply: ensures_bind (divisor_steps_sound _ H0 dH) _ => x; apply. Qed.

Lemma full_divisor H : H \is monic -> deg H = n.+1 -> H %| χ -> H = χ.
Proof.
move=> mH dH /dvdp_size_eqp; rewrite (polySpred (monic_neq0 mH)) -/(deg H) dH size_char_poly eqxx.
by rewrite eqp_monic ?char_poly_monic // => /esym/eqP.
Qed.

Lemma at_BM p p' s (V : 'M_(n.+1, s)) : at_B (p * p') *m V = at_B p *m (at_B p' *m V).
Proof. by rewrite rmorphM mulmxA. Qed.

Lemma at_B_dvd p p' v : p %| p' -> at_B p *m v = 0 -> at_B p' *m v = 0.
Proof. by case/dvdpP=> c -> h; rewrite at_BM h mulmx0. Qed.

Lemma at_B_gcd p p' v : at_B p *m v = 0 -> at_B p' *m v = 0 -> at_B (gcdp p p') *m v = 0.
Proof.
move=> h h'; have [[a b] /andP[/= /at_B_dvd ab _]] := Bezoutp p p'.
by apply: ab; rewrite rmorphD mulmxDl !at_BM h h' !mulmx0 addr0.
Qed.

(* Some vector has the minimal polynomial as its order. It is mended for one irreducible factor of c at a time. *)
Lemma cyclic_vector : exists v, forall p, at_B p *m v = 0 -> μ %| p.
Proof.
have μ0 := monic_neq0 (mxminpoly_monic B).
have kill p v : μ %| p -> at_B p *m v = 0 by move/mxminpoly_minP->; rewrite mul0mx.
have mend c : c %| μ -> exists v, forall m, irreducible_poly m -> m %| c -> at_B (μ %/ m) *m v != 0.
  have [k] := ubnP (size c); elim: k c => // k IH c ck cμ; have c0 := dvdpN0 cμ μ0.
  have [c1 | /irreducible_factor[m [_ irr /dvdpP[c' Ec]]]] := leqP (size c) 1.
    by exists 0 => m [m1 _] /(dvdp_leq c0)/leq_trans/(_ c1); rewrite leqNgt m1.
  have c'μ : c' %| μ by apply: dvdp_trans cμ; rewrite Ec dvdp_mulIl.
  have mμ : m %| μ by apply: dvdp_trans cμ; rewrite Ec dvdp_mulIr.
  have [|v good] := IH c' _ c'μ.
    move: ck irr.1; rewrite Ec size_mul ?(dvdpN0 _ μ0) //; move: (size c') (size m) => a b; lia.
  suff [v' good' goodm] : exists2 v' : 'cV_n.+1, forall m' : {poly F}, irreducible_poly m' -> m' %| c' ->
      at_B (μ %/ m') *m v' != 0
      & at_B (μ %/ m) *m v' != 0.
    exists v' => m' irr'; have [/(good' _ irr') // | ] := boolP (m' %| c').
    rewrite -irreducible_coprime // Ec => /Gauss_dvdpr-> /(irr.2 _ (negbT (gtn_eqF irr'.1))) /(eqp_divr μ)/andP[le _].
    by apply: contra goodm => /eqP/(at_B_dvd le)->.
  have [mv | ] := eqVneq (at_B (μ %/ m) *m v) 0; last by exists v.
  have : at_B (μ %/ m * c') != 0.
    rewrite -dvd_mxminpoly -{1}(divpK mμ) dvdp_mul2l ?dvdp_div_eq0 //.
    by apply/negP => /(good _ irr); rewrite mv eqxx.
  case/matrix0Pn=> i [j nz]; exists (v + at_B c' *m delta_mx j 0) => [m' irr' /[dup] mc /dvdpP[e Ee] | ].
    rewrite mulmxDr -at_BM [X in _ + X]kill ?addr0 ?good // Ee mulrCA divpK ?dvdp_mulIr //.
    exact: dvdp_trans c'μ.
  by rewrite mulmxDr mv add0r -at_BM -colE; apply/matrix0Pn; exists i, 0; rewrite mxE.
have [v good] := mend μ (dvdpp _); exists v => p /at_B_gcd/(_ (kill μ v (dvdpp _))).
have /dvdpP[c Ec] := dvdp_gcdr p μ; move: (gcdp p μ) (dvdp_gcdl p μ) Ec => g gp Ec gv.
have [/size1_polyC E | /irreducible_factor[m [_ irr /dvdpP[e Ee]]]] := leqP (size c) 1.
  by move: μ0; rewrite Ec E mul_polyC scaler_eq0 negb_or => /andP[c0 _]; rewrite dvdpZl.
have Eμ : μ = e * g * m by rewrite Ec Ee mulrAC.
have := good m irr; rewrite Eμ dvdp_mulIr mulpK ?irredp_neq0 // at_BM gv mulmx0 eqxx.
by move/(_ isT).
Qed.

(* The honest prover's projections: their terms start with d - 1 zeros and a 1, and H annihilates v. *)
Lemma honest_projections H : H %| μ -> exists u v,
  at_B H *m v = 0 /\ forall i, (i < deg H)%N -> u^T *m B ^+ i *m v = (i.+1 == deg H)%:R.
Proof.
move=> Hμ; have μ0 := monic_neq0 (mxminpoly_monic B); have [w order] := cyclic_vector.
pose v := at_B (μ %/ H) *m w; pose K := \matrix_(i < deg H) (B ^+ i *m v)^T.
have /row_freeP[K' KK'] : row_free K.
  apply: inj_row_free => c cK; have : at_B (rVpoly c) *m v = 0.
    rewrite (at_B_sum B (size_poly _ _)) mulmx_suml -[RHS]trmx0 -cK mulmx_sum_row linear_sum.
    by apply: eq_bigr => i _; rewrite coef_rVpoly_ord rowK linearZ /= trmxK scalemxAl.
  rewrite -at_BM => /order; rewrite -{1}(divpK Hμ) mulrC dvdp_mul2r ?dvdp_div_eq0 // => dv.
  apply: (can_inj rVpolyK); rewrite linear0; apply: contraTeq dv => c0; rewrite gtNdvdp //.
  by rewrite (polySpred (dvdpN0 Hμ μ0)) ltnS size_poly.
exists (K' *m \col_i (i.+1 == deg H)%:R), v; split=> [|i lt].
  by rewrite -at_BM mulrC divpK // mx_root_minpoly mul0mx.
apply: trmx_inj; rewrite -mulmxA trmx_mul trmxK -[(_ *m v)^T](rowK (fun i : 'I__ => (B ^+ i *m v)^T) (Ordinal lt)).
rewrite -row_mul mulmxA KK' mul1mx; apply/rowP => j; rewrite ord1 !mxE /=.
by case: (_ == _); rewrite !mxE.
Qed.

(* The honest prover finds Sg from m and y. *)
Lemma divisor_steps_complete T (times : T -> _) H : H \is monic -> (0 < deg H)%N -> H %| μ ->
  (forall G : nat -> 'cV_n.+1, exists Sg, forall j, times Sg j (G j) = B *m G j) ->
  reaches (divisor_steps λ times H) (fun x => forall j, times x.2 j (x.1 j) = B *m x.1 j).
Proof.
move=> mH d0 Hμ honest; have [u [v [Hv uv]]] := honest_projections Hμ; have H0 := monic_neq0 mH.
exists u, v, 1, 0; split; first by rewrite size_poly1 size_poly0.
split=> [|low].
  apply: moduli_exist H0 _; have := dvdp_leq (monic_neq0 (char_poly_monic B)) (dvdp_trans Hμ (mxminpoly_dvd_char B)).
  by rewrite size_char_poly /deg; move: (size H) => a; lia.
rewrite inE; set m := monic_of low => /andP[/irreducibleP/irreducible_coprime <- /Bezout_eq1_coprimepP[[a b] /= ab]].
pose y := at_B a *m v; pose G := horner_rule (fun _ g => B *m g) m 0 y 0; have [Sg SgE] := honest G.
have same j : horner_rule (times Sg) m 0 y 0 j = G j by elim: j => //= j ->; rewrite SgE.
have [|] := @horner_identity _ _ B _ m 0 y 0 (monic_ofP low); first by rewrite size_poly0.
rewrite -/G deg_monic_of scale0r mulmx0 !addr0.
have -> : at_B m *m y = v.
  by rewrite -at_BM mulrC (canRL (addrK _) ab) rmorphB mulmxBl at_BM Hv mulmx0 subr0 rmorph1 mul1mx.
move=> Gv; rewrite Gv => EG; exists y, Sg; split; rewrite ?same //; split=> [|j]; last by rewrite /= same.
have Hy : at_B H *m y = 0 by rewrite -at_BM mulrC at_BM Hv mulmx0.
have : H *: series ρ G + quotient B v H = m *: quotient B y H.
  apply: (@xB_inj _ _ B); rewrite mulmxDr -!scalemxAr EG !quotientE Hv Hy map_mx0 !subr0.
  by rewrite scalerBr subrK !scalerA mulrC.
have one : (u^T)^P *m quotient B v H = 1.
  have uK k : (k <= deg H)%N -> (u^T)^P *m krylov B v k = (k == deg H)%:R.
    elim: k => [|k IH] le; rewrite /krylov; first by rewrite series0 mulmx0 ltn_eqF.
    rewrite seriesS mulmxDr -scalemxAr IH 1?ltnW // ltn_eqF // scaler0 add0r -map_mxM mulmxA uv //.
    exact: rmorph_nat.
  rewrite /quotient (polySpred H0) mulmx_sumr big_ord_recr /= big1 => [|k _].
    by rewrite -scalemxAr uK // eqxx -lead_coefE (monicP mH) scale1r add0r.
  by rewrite -scalemxAr uK 1?ltnW // ltn_eqF // scaler0.
move/(congr1 (mulmx (u^T)^P)); rewrite mulmxDr -!scalemxAr one -series_mul => /matrixP/(_ 0 0).
rewrite 3!mxE [RHS]mxE /= => E; rewrite (eq_series (S' := fun j => u^T *m G j)) => [|j _]; last by rewrite same.
by rewrite sub0r mul1r mulrN -opprD dvdpNr E dvdp_mulIl.
Qed.

Theorem divisor_complete H : H \is monic -> (0 < deg H)%N -> H %| μ -> accepts (divisor λ B H).
Proof. by move=> mH d0 Hμ; apply: reaches_bind (divisor_steps_complete mH d0 Hμ _) _ => // G; exists tt. Qed.

End Divisor.
