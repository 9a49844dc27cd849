(* Section 7.4: a determinant from pivots and the characteristic polynomial of their core. *)
From mathcomp Require Import all_ssreflect all_fingroup all_algebra zify.
From wproof Require Import Statements Dialogues Challenges Irreducibles Preconditioner Divisor Pivots.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Hybrid.
Variables (F : finFieldType) (λ : nat).

Lemma no_pivots r c (A : 'M[F]_(r + c)) : r == 0%N -> drsubmx A = core A /\ pivots A = [::].
Proof. by case: r A => // A _; split=> //; apply/matrixP => i j; rewrite !mxE; congr (A _ _); apply: val_inj. Qed.

Lemma det_from_char c (Γ : layers F c) S : sign_of Γ * ((-1) ^+ c.+1 * (char_poly (Gamma Γ *m S))`_0) = \det S.
Proof. by rewrite char_poly_det -signr_odd signrMK det_preconditioned. Qed.

Lemma columnsP c ρ (S : 'M[F]_c) (G W : nat -> 'cV_c) :
  S *m \matrix_(i < c, j < ρ) G j i 0 = \matrix_(i < c, j < ρ) W j i 0 <-> forall j, (j < ρ)%N -> S *m G j = W j.
Proof.
have E i j : (S *m \matrix_(i < c, j < ρ) G j i 0) i j = (S *m G j) i 0.
  by rewrite !mxE; apply: eq_bigr => k _; rewrite mxE.
split=> [/matrixP h j lt | h]; last by apply/matrixP => i j; rewrite E h // mxE.
by apply/colP => i; rewrite -(E i (Ordinal lt)) h mxE.
Qed.

Lemma core_det_sound r c (A : 'M[F]_(r + c)) D : nonzero r D ->
  ensures λ (core_det λ A D) (fun d => pivots A = D /\ d = \det (core A)).
Proof.
case: c A => [|c] A nz; first by apply: ensures_bind (complete_sound λ A nz) _ => _ [-> _] /=; rewrite det_mx00.
move=> Γ low; set H := monic_of low; have mH : H \is monic := monic_ofP low; have dH : deg H = c.+1 := deg_monic_of low.
apply: (@ensures_bind _ _ _ _ _ (fun=> pivots A = D /\ H %| mxminpoly (Gamma Γ *m core A))); last first.
  by move=> _ [-> /dvdp_trans/(_ (mxminpoly_dvd_char _))/(full_divisor mH dH)->]; rewrite /= det_from_char.
case: ifP => [r0 | _].
  have [-> ->] := no_pivots A r0; apply: ensuresW (divisor_sound _ _ (monic_neq0 mH) (eq_leq dH)) _ => _ h.
  by split=> //; apply/esym/size0nil; rewrite nz.1 (eqP r0).
apply: ensures_bind (divisor_steps_sound λ (Gamma Γ *m core A) _ (monic_neq0 mH) (eq_leq dH)) _ => -[G Sg] h.
set ρ := width F λ (8 * c.+1); have wide k : (k <= 8)%N -> (k * 2 ^ λ <= #|F| ^ ρ)%N.
  by move=> le; apply: leq_trans (widthP _ _ _); rewrite leq_mul // (leq_trans le) // leq_pmulr.
apply: almostW (exposes_wide (core A *m \matrix_(i, j) G j i 0) (\matrix_(i < c.+1, j < ρ) Sg j i 0) (wide 1%N isT)) _
    => Λ' ex.
apply: ensuresW (form_sound _ _ _ _ (wide 2%N isT) nz) _ => _ [-> ]; rewrite -mulmxA => /ex/columnsP E.
by split=> //; apply: h => j /E /= <-; rewrite mulmxA.
Qed.

Theorem hybrid_sound n (A : 'M[F]_n) r : ensures λ (hybrid λ A r) (fun d => d = \det A).
Proof.
move=> le s t D nz; apply: ensures_bind (core_det_sound _ nz) _ => _ [E ->] /=.
by rewrite -E -det_core ?E ?nz.2 // det_permuted det_reshaped // subnKC.
Qed.

Lemma core_det_complete r c (A : 'M[F]_(r + c)) : 0 \notin pivots A -> can_be_cyclic (core A) ->
  reaches (core_det λ A (pivots A)) (fun d => d = \det (core A)).
Proof.
case: c A => [|c] A nz.
  by move=> _; apply: reaches_bind (complete_complete λ nz (flatmx0 _)) _ => _ _ /=; rewrite det_mx00.
case=> Γ; set B := _ *m _ => cyc; have [low E] := monic_of_onto (char_poly_monic B) (size_char_poly B).
exists Γ, low; rewrite -E; apply: (@reaches_bind _ _ _ _ (fun=> True)); last by move=> _ _; apply: det_from_char.
have d0 : (0 < deg (char_poly B))%N by rewrite /deg size_char_poly.
have dv : char_poly B %| mxminpoly B by rewrite cyc.
case: ifP => [/(no_pivots A)[-> _] | _]; first exact: divisor_complete (char_poly_monic B) d0 dv.
apply: reaches_bind (divisor_steps_complete λ (char_poly_monic B) d0 dv _) _ => [G | [G Sg] h].
  by exists (fun j => core A *m G j) => j; rewrite mulmxA.
have unit : Gamma Γ \in unitmx by rewrite unitmxE det_Gamma; apply/unitrPr; exists (sign_of Γ); apply: sign_of_square.
apply: (reaches_draw 0) => Λ'; rewrite -((columnsP _ (core A) G Sg).2) ?mulmxA; first exact: form_complete.
by move=> j _; apply: (can_inj (mulKmx unit)); rewrite mulmxA; apply/esym/h.
Qed.

(* The honest prover, given r pivots whose core some preconditioner makes cyclic. *)
Theorem hybrid_complete n (A : 'M[F]_n) r (s t : 'S_(r + (n - r))) :
  let A' := mxsub s t (reshaped _ _ A) in (r <= n)%N -> 0 \notin pivots A' -> can_be_cyclic (core A') ->
  reaches (hybrid λ A r) (fun d => d = \det A).
Proof.
move=> A' le nz cyc; split=> //; exists s, t, (pivots A'); split; first by split; rewrite ?size_pivots.
apply: reaches_bind (core_det_complete nz cyc) _ => _ -> /=.
by rewrite -det_core // det_permuted det_reshaped // subnKC.
Qed.

Lemma hybrid_all_pivots n (A : 'M[F]_n) : \det A != 0 -> reaches (hybrid λ A n) (fun d => d = \det A).
Proof.
move=> nz; have [|s [t h]] := @pivots_exist _ n (n - n) (n - n) (reshaped _ _ A).
  by rewrite rank_reshaped ?subnKC // mxrank_unit // unitmxE unitfE.
by apply: hybrid_complete h _ => //; move: (core _); rewrite subnn.
Qed.

Lemma hybrid_no_pivots n (A : 'M[F]_n) : can_be_cyclic A -> reaches (hybrid λ A 0) (fun d => d = \det A).
Proof.
move=> cyc; apply: (@hybrid_complete _ _ _ 1%g 1%g) => //=.
rewrite mxsub_eq_id; try exact: perm1.
by rewrite -[(0 + _)%N]/(n - 0)%N subn0 /reshaped conform_mx_id.
Qed.

End Hybrid.
