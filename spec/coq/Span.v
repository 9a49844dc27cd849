(* Section 7.5: a rank, from solving for challenges. *)
From mathcomp Require Import all_ssreflect all_algebra zify.
From wproof Require Import Statements Dialogues Challenges.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Span.
Variables (F : finFieldType) (λ : nat).
Local Notation q := #|F|.

(* The challenges W for which step 4 has an answer C, Y. B stands for P A Q. *)
Definition answerable N m ρ e (B : 'M[F]_(N, m)) (W : 'M[F]_(N, ρ + e)) :=
  [exists C : 'M[F]_(ρ + e, ρ), exists Y : 'M[F]_(m, ρ), (\rank C == ρ) && (B *m Y == W *m C)].
Arguments answerable {N m} ρ e.

Lemma lower_kernel N m ρ e d (B : 'M[F]_(N, m)) (K : 'M[F]_(d, N)) :
  (e < d)%N -> row_free K -> K *m B = 0 ->
  (#|answerable ρ e B| * q.-1 * q ^ (ρ + e) <= q ^ d * #|{: 'M[F]_(N, ρ + e)}|)%N.
Proof.
move=> ed fK KB; pose Z (u : 'rV[F]_d) (W : 'M[F]_(N, ρ + e)) := u *m K *m W == 0.
have many W : W \in answerable ρ e B -> (q.-1 <= #|[set u | (u != 0%R) && Z u W]|)%N.
  move=> /existsP[C /existsP[Y /andP[/eqP rC /eqP E]]].
  have /mulmx0_rank_max : K *m W *m C = 0 by rewrite -mulmxA -E mulmxA KB mul0mx.
  rewrite rC => rk; have : kermx (K *m W) != 0 by rewrite -mxrank_eq0 mxrank_ker; lia.
  case/rowV0Pn=> u /sub_kermxP uKW u0.
  have inj : injective (fun a : F => a *: u).
    by move=> a b /eqP; rewrite -subr_eq0 -scalerBl scaler_eq0 (negPf u0) orbF subr_eq0 => /eqP.
  rewrite -(cardsC1 (0 : F)) -(card_imset _ inj); apply/subset_leq_card/subsetP=> v /imsetP[a].
  rewrite !inE => a0 ->; rewrite scaler_eq0 negb_or a0 u0 /=.
  by rewrite /Z -mulmxA -scalemxAl uKW scaler0.
have count : (#|answerable ρ e B| * q.-1 <= \sum_(u | u != 0%R) #|Z u|)%N.
  rewrite -sum_nat_const; apply: leq_trans (leq_sum _ many) _.
  under eq_bigr do rewrite -sum1dep_card.
  rewrite (exchange_big_dep (fun u => u != 0)) /=; last by move=> W u _ /andP[].
  apply: leq_sum => u _; rewrite sum1dep_card; apply/subset_leq_card/subsetP=> W.
  by rewrite inE => /and3P[].
apply: leq_trans (leq_mul count (leqnn _)) _; rewrite big_distrl /=.
apply: (@leq_trans (\sum_(u : 'rV[F]_d | u != 0%R) 1 * #|{: 'M[F]_(N, ρ + e)}|)%N).
  by apply: leq_sum => u u0; apply: freivalds_affine; rewrite mulmx_free_eq0.
by rewrite sum_nat_const mul1n leq_mul // -card_row max_card.
Qed.

Theorem lower_share n1 n2 N2 r e ρ (A : 'M[F]_(n1, n2)) (P : 'M[F]_(r + e, n1)) (Q : 'M[F]_(n2, N2)) :
  (\rank A < r)%N -> share (answerable ρ e (P *m A *m Q)) 2 (q ^ ρ).
Proof.
move=> rA; set B := P *m A *m Q.
have rB : (\rank B <= \rank A)%N by apply: leq_trans (mxrankM_maxl _ _) (mxrankM_maxr _ _).
have ek : (e < \rank (kermx B))%N by rewrite mxrank_ker; lia.
pose K : 'M[F]_(e.+1, r + e) := pid_mx e.+1 *m row_base (kermx B).
have fK : row_free K by rewrite /row_free mxrankMfree ?row_base_free // rank_pid_mx.
have KB : K *m B = 0.
  by apply/sub_kermxP; apply: submx_trans (submxMl _ _) _; rewrite eq_row_base.
have := lower_kernel ρ (ltnSn e) fK KB; have q1 := card_field_gt1 F.
have qe : (0 < q ^ e)%N by rewrite expn_gt0 ltnW.
have arith (l t x y z : nat) : (0 < y -> 1 < z -> l * z.-1 * (x * y) <= z * y * t -> l * x <= 2 * t)%N.
  move=> y0 z1; rewrite !mulnA (mulnAC z) leq_pmul2r // mulnAC.
  by move: (l * x)%N => w; nia.
by rewrite expnD expnS; apply: arith.
Qed.

Theorem upper_share n1 n2 N2 ρ (A : 'M[F]_(n1, n2)) (Q : 'M[F]_(n2, N2)) : (\rank (A *m Q) < \rank A)%N ->
  share (fun V : 'M_(n2, ρ) => [exists X, A *m (Q *m X - V) == 0]) 1 (q ^ ρ).
Proof.
move=> lt; have nz : kermx (A *m Q) *m A != 0.
  by apply/eqP=> /mulmx0_rank_max; rewrite mxrank_ker; have := rank_leq_row A; lia.
apply: share_sub (freivalds_affine 0 nz) _ => V /existsP[X]; rewrite mulmxBr subr_eq0 => /eqP E.
by rewrite -mulmxA -E (mulmxA A) mulmxA mulmx_ker mul0mx.
Qed.

Lemma upper_half_sound n1 n2 (A : 'M[F]_(n1, n2)) r e2 (Q : 'M_(n2, r + e2)) d (P : Prop) :
  shows λ d P -> shows λ (upper_half λ A Q d) (P /\ (\rank A <= r)%N).
Proof.
move=> h; rewrite /upper_half; case: ltnP => [_ | ge]; last first.
  by apply: ensures_bind h _ => _ p K [rK]; rewrite -mulmxA => /mulmx0_rank_max; rewrite rK => le; split=> //; lia.
have ex : almost_all λ setT (fun V : 'M_(n2, width F λ 2) =>
    forall X, A *m (Q *m X - V) = 0 -> (\rank A <= \rank (A *m Q))%N).
  case: leqP => [_ | /(upper_share (width F λ 2)) sh]; first exact: almostT.
  by apply: almost_share sh (@width_wide _ _ 1 1 isT) _ => V /existsPn no X /eqP; rewrite (negPf (no X)).
apply: almostW ex _ => V ex; apply: ensures_bind h _ => _ p K [rK /mulmx0_rank_max le] X /ex ge.
by split=> //; have := mxrankM_maxr Q K; lia.
Qed.

Theorem span_sound n1 n2 (A : 'M[F]_(n1, n2)) r (lower upper : bool) :
  shows λ (span λ A r lower upper) ((lower -> r <= \rank A) /\ (upper -> \rank A <= r))%N.
Proof.
rewrite /span /when; case: ifP => [_ e2 Q le2 | ]; last by case: lower upper => -[].
have upper_half d (P : Prop) : shows λ d P ->
    shows λ (if upper then upper_half λ A Q d else d) (P /\ (upper -> \rank A <= r)%N).
  by case: (upper) => [/(upper_half_sound A Q) | ] h; apply: ensuresW h _ => // _ [].
case: lower => [e1 P le1 | ]; last exact: (upper_half Accept).
have [le | /(lower_share (width F λ 2) P Q) sh] := leqP r (\rank A).
  by apply: almostT => W; apply: upper_half.
apply: almost_share sh (widthP _ _ _) _ => W /existsPn no; apply: upper_half => C Y [rC E].
by have /existsPn/(_ Y) := no C; rewrite rC E !eqxx.
Qed.

(* The honest prover needs no slack, as it may send any P and Q here. *)
Theorem span_complete n1 n2 (A : 'M[F]_(n1, n2)) r (lower upper : bool) :
  (r <= n2)%N -> (lower -> r <= \rank A)%N -> (upper -> \rank A <= r)%N -> accepts (span λ A r lower upper).
Proof.
move=> le2 low up; apply: accepts_when => _; pose Q : 'M_(n2, r + 0) := invmx (row_ebase A) *m pid_mx r.
have AQ : A *m Q = col_ebase A *m pid_mx (minn (\rank A) r).
  rewrite mulmxA -{1}[A]mulmx_ebase mulmxK ?row_ebase_unit // -mulmxA mul_pid_mx.
  by congr (_ *m pid_mx _); lia.
exists 0%N, Q; split; first by rewrite addn0.
have upper_half d : accepts d -> accepts (if upper then upper_half λ A Q d else d).
  case: (upper) up => // /(_ isT) le h; rewrite /upper_half.
  have K0 : \rank (Q *m (0 : 'M_(_, 0))) = 0%N /\ A *m Q *m (0 : 'M_(_, 0)) = 0 by rewrite !mulmx0 mxrank0.
  case: ifP => _; last by apply: reaches_bind h _ => _ _; exists 0.
  apply: (reaches_draw (0 : 'M_(_, _))) => V; apply: reaches_bind h _ => _ _; exists 0; split; first exact: K0.
  exists (pid_mx r *m row_ebase A *m V); split=> //.
  rewrite mulmxBr (mulmxA A Q) AQ !mulmxA -(mulmxA (col_ebase A)) mul_pid_mx.
  by rewrite (_ : minn _ _ = \rank A) ?mulmx_ebase ?subrr //; lia.
case: lower low => [/(_ isT) le | _]; last exact: (upper_half Accept).
have le1 := rank_leq_row A; pose P : 'M_(r + 0, n1) := pid_mx r *m invmx (col_ebase A).
exists 0%N, P; split; first by lia.
apply: (reaches_draw 0) => W; apply: upper_half; exists (pid_mx (width F λ 2)), (W *m pid_mx (width F λ 2)).
split=> //; split; first by rewrite rank_pid_mx ?addn0.
rewrite -(mulmxA P) AQ (mulmxA P) mulmxKV ?col_ebase_unit // mul_pid_mx.
by rewrite (_ : minn _ _ = r + 0)%N ?pid_mx_1 ?mul1mx //; lia.
Qed.

End Span.
