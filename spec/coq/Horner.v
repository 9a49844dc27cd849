(* Section 4.4: Horner's identity, and the facts on xI - B that sections 7.1 and 8.1 use. *)
From mathcomp Require Import all_ssreflect all_fingroup all_algebra zify.
From wproof Require Import Statements.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory.
Local Open Scope ring_scope.

Notation "M ^P" := (map_mx polyC M) (at level 8, format "M ^P").

Section Series.
Variable F : fieldType.

Lemma series0 m n (S : nat -> 'M[F]_(m, n)) : series 0 S = 0.
Proof. exact: big_ord0. Qed.

Lemma seriesS m n N (S : nat -> 'M[F]_(m, n)) : series N.+1 S = 'X *: series N S + (S N)^P.
Proof.
rewrite /series big_ord_recr /= subnn scale1r scaler_sumr; congr (_ + _).
by apply: eq_bigr => i _; rewrite scalerA -exprS subSn.
Qed.

Lemma eq_series m n N (S S' : nat -> 'M[F]_(m, n)) : (forall i, (i < N)%N -> S i = S' i) -> series N S = series N S'.
Proof. by move=> h; apply: eq_bigr => i _; rewrite h. Qed.

Lemma series_mul k m n N (U : 'M[F]_(k, m)) (S : nat -> 'M_(m, n)) : series N (fun i => U *m S i) = U^P *m series N S.
Proof. by rewrite mulmx_sumr; apply: eq_bigr => i _; rewrite map_mxM scalemxAr. Qed.

Lemma coef_series m n N (S : nat -> 'M[F]_(m, n)) a b k :
  (series N S a b)`_k = if (k < N)%N then S (N - k.+1)%N a b else 0.
Proof.
elim: N k => [|N IH] k; first by rewrite series0 mxE coef0.
by rewrite seriesS !mxE coefD coefXM coefC; case: k => [|k] /=; rewrite ?add0r ?subn1 // IH addr0.
Qed.

Lemma size_det n (M : 'M[{poly F}]_n) : (forall i j, size (M i j) <= 2)%N -> (size (\det M) <= n.+1)%N.
Proof.
elim: n M => [|n IH] M h; first by rewrite det_mx00 size_poly1.
rewrite (expand_det_row _ 0); apply: leq_trans (size_sum _ _ _) _; apply/bigmax_leqP => j _.
apply: leq_trans (size_mul_leq _ _) _; rewrite /cofactor -signr_odd size_Msign -subn1 leq_subLR.
by apply: (@leq_add _ _ 2 n.+1) => //; apply: IH => a b; rewrite !mxE.
Qed.

End Series.

Section Horner.
Variables (F : fieldType) (n : nat) (B : 'M[F]_n.+1).
Local Notation xB := (char_poly_mx B).
Local Notation χ := (char_poly B).
Local Notation at_B := (horner_mx B).
Implicit Types p m r : {poly F}.

Lemma xB_const s (V : 'M_(n.+1, s)) : xB *m V^P = 'X *: V^P - (B *m V)^P.
Proof. by rewrite mulmxBl mul_scalar_mx map_mxM. Qed.

Lemma adj_solves s (Q C : 'M_(n.+1, s)) : xB *m Q = C -> χ *: Q = \adj xB *m C.
Proof. by move<-; rewrite mulmxA mul_adj_mx mul_scalar_mx. Qed.

Lemma xB_inj s (Q Q' : 'M_(n.+1, s)) : xB *m Q = xB *m Q' -> Q = Q'.
Proof.
move/adj_solves; rewrite -(adj_solves erefl).
by apply: scalemx_inj; rewrite monic_neq0 ?char_poly_monic.
Qed.

(* The numerator of Uᵀ(xI - B)⁻¹V over χ has a degree below the order. *)
Lemma size_numerator s1 s2 (U : 'M[F]_(s1, n.+1)) (V : 'M[F]_(n.+1, s2)) a b :
  (size ((U^P *m (\adj xB *m V^P)) a b) <= n.+1)%N.
Proof.
rewrite mxE; apply: leq_trans (size_sum _ _ _) _; apply/bigmax_leqP => i _.
rewrite 2!mxE mul_polyC; apply: leq_trans (size_scale_leq _ _) _.
apply: leq_trans (size_sum _ _ _) _; apply/bigmax_leqP => j _.
rewrite 2!mxE mulrC mul_polyC; apply: leq_trans (size_scale_leq _ _) _.
rewrite /cofactor -signr_odd size_Msign; apply: size_det => x y; rewrite !mxE.
by case: eqP => _; rewrite ?size_XsubC // sub0r size_opp (leq_trans (size_polyC_leq1 _)).
Qed.

Definition krylov s (V : 'M_(n.+1, s)) N := series N (fun i => B ^+ i *m V).

Lemma krylovE s (V : 'M_(n.+1, s)) N : xB *m krylov V N = 'X^N *: V^P - (B ^+ N *m V)^P.
Proof.
elim: N => [|N IH]; first by rewrite /krylov series0 mulmx0 scale1r mul1mx subrr.
rewrite /krylov seriesS mulmxDr -scalemxAr IH xB_const scalerBr scalerA -exprS.
by rewrite addrA subrK mulmxA [B ^+ _.+1]exprS.
Qed.

Definition quotient s (V : 'M_(n.+1, s)) p := \sum_(k < size p) (p`_k)%:P *: krylov V k.

Lemma at_B_sum N p : (size p <= N)%N -> at_B p = \sum_(k < N) p`_k *: B ^+ k.
Proof.
move=> pN; have {1}-> : p = \poly_(k < N) p`_k.
  by apply/polyP => k; rewrite coef_poly; case: ltnP => // /(leq_trans pN)/(nth_default 0).
by rewrite poly_def linear_sum; apply: eq_bigr => k _; rewrite linearZ rmorphX /= horner_mx_X.
Qed.

Lemma quotientE s (V : 'M_(n.+1, s)) p : xB *m quotient V p = p *: V^P - (at_B p *m V)^P.
Proof.
rewrite mulmx_sumr; under eq_bigr do rewrite -scalemxAr krylovE scalerBr scalerA mul_polyC.
rewrite [LHS]sumrB -scaler_suml -poly_def coefK (at_B_sum (leqnn _)) mulmx_suml [_^P in X in _ = _ - X]raddf_sum;
    congr (_ - _).
by apply: eq_bigr => k _; rewrite -scalemxAl /= map_mxZ.
Qed.

Section Rule.
Variables (s : nat) (m r : {poly F}) (Y V : 'M[F]_(n.+1, s)).
Hypotheses (monic_m : m \is monic) (size_r : (size r <= deg m)%N).
Local Notation G := (horner_rule (fun _ g => B *m g) m r Y V).

Lemma horner_steps j : (j <= deg m)%N ->
  let top p := \poly_(k < j.+1) p`_(deg m - j + k) in
  G j = at_B (top m) *m Y + at_B (top r) *m V /\ xB *m series j G = top m *: Y^P + top r *: V^P - (G j)^P.
Proof.
elim: j => [_ | j IH lt] /=.
  rewrite !poly_def !big_ord1 subn0 addn0 -lead_coefE (monicP monic_m) (nth_default 0 size_r) scale0r scale1r.
  by rewrite rmorph0 rmorph1 mul0mx mul1mx scale0r scale1r !addr0 subrr series0 mulmx0.
have step p : \poly_(k < j.+2) p`_(deg m - j.+1 + k) =
    'X * \poly_(k < j.+1) p`_(deg m - j + k) + (p`_(deg m - j.+1))%:P.
  apply/polyP => -[|k]; rewrite coefD coefXM coefC !coef_poly /= ?add0r ?addn0 // addr0.
  by rewrite addnS -addSn subnSK.
have [EG ES] := IH (ltnW lt); rewrite !step; move: (\poly_(k < _) m`__) (\poly_(k < _) r`__) EG ES => a b EG ES; split.
  rewrite !rmorphD !rmorphM /= horner_mx_X !horner_mx_C !mulmxDl !mul_scalar_mx -!mulmxA.
  by rewrite EG mulmxDr -addrA addrACA.
rewrite seriesS mulmxDr -scalemxAr ES xB_const scalerBr addrA subrK scalerDr !scalerA !scalerDl.
rewrite !map_mxD !map_mxZ /= addrACA -[(B *m _)^P + _ + _]addrA [(B *m _)^P + _]addrC opprD addrA.
by rewrite [RHS]addrA -[X in _ = X - _ - _]addrA addrK.
Qed.

(* G[0] = m(B) Y + r(B) V, and equation (1) multiplied by xI - B. *)
Theorem horner_identity :
  G (deg m) = at_B m *m Y + at_B r *m V /\ xB *m series (deg m) G = m *: Y^P + r *: V^P - (G (deg m))^P.
Proof.
have whole p : (size p <= (deg m).+1)%N -> \poly_(k < (deg m).+1) p`_(deg m - deg m + k) = p.
  by move=> pN; apply/polyP => k; rewrite coef_poly subnn; case: ltnP => // /(leq_trans pN)/(nth_default 0).
by have /= := horner_steps (leqnn _); rewrite !whole ?leqSpred // ltnW.
Qed.

End Rule.
End Horner.
