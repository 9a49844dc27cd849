(* Section 8.1: terms that are tested modulo a random polynomial. *)
From mathcomp Require Import all_ssreflect all_algebra zify ring.
From wproof Require Import Statements Dialogues Challenges Irreducibles Horner.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Compact.
Variables (F : finFieldType) (λ n s1 s2 : nat) (B : 'M[F]_n.+1) (U : 'M[F]_(n.+1, s1)) (V : 'M[F]_(n.+1, s2)) (N : nat).
Local Notation χ := (char_poly B).
Local Notation xB := (char_poly_mx B).
Local Notation G m Y := (horner_rule (fun _ g => B *m g) m ('X^N %% m) Y V).
Implicit Type m : {poly F}.

Lemma size_remainder m : m \is monic -> (size ('X^N %% m)%R <= deg m)%N.
Proof. by move/monic_neq0 => m0; rewrite -ltnS -polySpred // ltn_modp. Qed.

Lemma horner_minus_krylov m Y : m \is monic ->
  xB *m (series (deg m) (G m Y) - krylov B V N) = m *: (Y^P - ('X^N %/ m) *: V^P) - (G m Y (deg m) - B ^+ N *m V)^P.
Proof.
move=> mm; have [_ E] := horner_identity B Y V mm (size_remainder mm).
rewrite mulmxBr E krylovE map_mxB [X in X *: V^P - (B ^+ _ *m _)^P](divp_eq 'X^N m).
move: (G m Y _) => Z0; move: Z0^P (_ *m V)^P Y^P V^P (_ %/ m) (_ %% m) => Z Z' Y' V' w r.
by apply/matrixP => i j; rewrite !mxE; move: (Z i j) (Z' i j) (Y' i j) (V' i j) => *; ring.
Qed.

Lemma projected_terms : series N (fun i => U^T *m B ^+ i *m V) = (U^T)^P *m krylov B V N.
Proof. by rewrite -series_mul; apply: eq_series => i _; rewrite mulmxA. Qed.

Theorem compact_sound S : shows λ (compact λ B U V N S) (true_terms B U V N S).
Proof.
pose T i := U^T *m B ^+ i *m V; have [same | ] := boolP [forall i : 'I_N, S i == T i].
  by apply: ensuresT => _ i lt; apply/eqP/(forallP same (Ordinal lt)).
case/forallPn=> i; rewrite -subr_eq0 => /matrix0Pn[a [b wrong]] Z.
pose error := series N S a b - series N T a b; pose rest := ((U^T)^P *m (\adj xB *m (Z - B ^+ N *m V)^P)) a b.
have e0 : error != 0.
  apply: contra wrong => /eqP/polyP/(_ (N - i.+1)%N); rewrite coefB !coef_series coef0 (rev_ord_proof i).
  by rewrite subnSK // (subKn (ltnW _)) // => <-; rewrite [X in X == _]mxE [X in _ + X == _]mxE.
have se : (size error <= N)%N by apply/leq_sizeP => j le; rewrite coefB !coef_series ltnNge le subrr.
have sE : size (χ * error + rest) = (n.+1 + size error)%N.
  rewrite size_addl size_monicM ?char_poly_monic // size_char_poly //.
  by apply: leq_ltn_trans (size_numerator _ _ _ _ _) _; rewrite (polySpred e0); lia.
apply: almostW (@modulus_exposes _ λ _ (n.+1 + N) _ (χ * error + rest) (oner_neq0 _) _ _) _.
- by rewrite sE; lia.
- by rewrite /deg size_poly1 addn0.
move=> low /=; set m := monic_of low => mE Y GZ /(_ a b) test; suff /mE E0 : m %| χ * error + rest.
  by move: sE; rewrite E0 size_poly0.
have /adj_solves/(congr1 (mulmx (U^T)^P)) := horner_minus_krylov Y (monic_ofP low).
rewrite deg_monic_of -/m GZ -scalemxAr mulmxBr -projected_terms -series_mul [\adj _ *m (_ - _)]mulmxBr mulmxBr
    -!scalemxAr.
move: test; rewrite /rest /error -/T;
    move: (series _ _) (series N S) (series N T) (_ *m (_ *m _^P)) (_ *m (_ *m (_ - _))).
move=> P S' T' R C + /matrixP/(_ a b); rewrite !mxE => test E.
have -> : χ * (S' a b - T' a b) + R a b = χ * (P a b - T' a b) + R a b - χ * (P a b - S' a b) by ring.
by rewrite E subrK dvdp_sub ?dvdp_mulIl // dvdp_mull.
Qed.

Theorem compact_complete S : true_terms B U V N S -> accepts (compact λ B U V N S).
Proof.
move=> ST; exists (B ^+ N *m V); split=> [|low _]; first by apply: moduli_exist; rewrite ?oner_neq0 // /deg size_poly1.
set m := monic_of low; have mm : m \is monic := monic_ofP low; pose Y := horner_mx B ('X^N %/ m) *m V.
have GZ : G m Y (deg m) = B ^+ N *m V.
  have [-> _] := horner_identity B Y V mm (size_remainder mm).
  by rewrite mulmxA -mulmxDl mulmxE -rmorphM -rmorphD mulrC -divp_eq rmorphX /= horner_mx_X.
have E : series (deg m) (G m Y) - krylov B V N = m *: - quotient B V ('X^N %/ m).
  by apply: (@xB_inj _ _ B); rewrite horner_minus_krylov // GZ subrr map_mx0 subr0 -scalemxAr mulmxN quotientE opprB.
rewrite deg_monic_of in GZ E; exists Y; split=> //; split=> // a b.
by rewrite (eq_series ST) projected_terms series_mul -mulmxBr E -scalemxAr mxE dvdp_mulIl.
Qed.

End Compact.
