(* Sections 7.2 and 7.3: pivots, the rounds of the Schur form, and a core that is zero. *)
From mathcomp Require Import all_ssreflect all_fingroup all_algebra.
From wproof Require Import Statements Dialogues Challenges.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Schur.
Variable F : fieldType.

Lemma schurE m n (A : 'M[F]_(1 + m, 1 + n)) i j :
  schur A i j = A (lift 0 i) (lift 0 j) - (A 0 0)^-1 * (A (lift 0 i) 0 * A 0 (lift 0 j)).
Proof. by rewrite !mxE big_ord1 !mxE !lshift0 !rshift1. Qed.

Lemma cornerE m n (A : 'M[F]_(1 + m, 1 + n)) : ulsubmx A 0 0 = A 0 0.
Proof. by rewrite !mxE !lshift0. Qed.

Lemma schur_factors m n (A : 'M[F]_(1 + m, 1 + n)) (a := ulsubmx A 0 0) : a != 0 ->
  A = block_mx 1%:M 0 (a^-1 *: dlsubmx A) 1%:M *m block_mx a%:M 0 0 (schur A) *m block_mx 1%:M (a^-1 *: ursubmx A) 0
      1%:M.
Proof.
move=> a0; rewrite !mulmx_block !(mul0mx, mulmx0, mul1mx, mulmx1, addr0, add0r) mul_scalar_mx mul_mx_scalar.
by rewrite !scalerA mulfV // !scale1r -scalemxAr addrC subrK -mx11_scalar submxK.
Qed.

Lemma rank_schur m n (A : 'M[F]_(1 + m, 1 + n)) : ulsubmx A 0 0 != 0 -> \rank A = (\rank (schur A)).+1.
Proof.
move=> a0; rewrite {1}(schur_factors a0) mxrankMfree ?row_free_unit ?unitmxE ?det_ublock ?det1 ?mulr1 ?unitr1 //.
rewrite eqmxMfull ?row_full_unit ?unitmxE ?det_lblock ?det1 ?mulr1 ?unitr1 //.
by rewrite rank_diag_block_mx mxrank_unit // unitmxE det_scalar1 unitfE.
Qed.

Lemma det_schur n (A : 'M[F]_(1 + n)) : ulsubmx A 0 0 != 0 -> \det A = ulsubmx A 0 0 * \det (schur A).
Proof.
by move=> a0; rewrite {1}(schur_factors a0) !det_mulmx det_lblock !det_ublock !det1 det_scalar1 !mulr1 mul1r.
Qed.

Lemma size_pivots r m n (A : 'M[F]_(r + m, r + n)) : size (pivots A) = r.
Proof. by elim: r A => //= r IH A; rewrite IH. Qed.

Theorem rank_core r m n (A : 'M[F]_(r + m, r + n)) : 0 \notin pivots A -> \rank A = (r + \rank (core A))%N.
Proof.
elim: r A => // r IH A; rewrite [pivots _]/= inE negb_or eq_sym => /andP[a0 /IH E].
by rewrite (rank_schur a0) E.
Qed.

Theorem det_core r n (A : 'M[F]_(r + n)) : 0 \notin pivots A -> \det A = \prod_(x <- pivots A) x * \det (core A).
Proof.
elim: r A => [|r IH] A; first by rewrite big_nil mul1r.
rewrite [pivots _]/= inE negb_or eq_sym => /andP[a0 /IH E].
by rewrite (det_schur a0) E big_cons mulrA.
Qed.

Lemma rank_permuted m n (s : 'S_m) (t : 'S_n) (A : 'M[F]_(m, n)) : \rank (mxsub s t A) = \rank A.
Proof.
rewrite mxsubrc -row_permEsub -col_permEsub row_permE col_permE eqmxMfull ?row_full_unit ?unitmx_perm //.
by rewrite mxrankMfree // row_free_unit unitmx_perm.
Qed.

Lemma det_permuted n (s t : 'S_n) (A : 'M[F]_n) : (-1) ^+ s * (-1) ^+ t * \det (mxsub s t A) = \det A.
Proof.
rewrite mxsubrc -row_permEsub -col_permEsub row_permE col_permE !det_mulmx !det_perm odd_permV.
by rewrite [_ ^+ s * _ ^+ t]mulrC -mulrA signrMK [\det A * _]mulrC signrMK.
Qed.

Lemma rank_reshaped m n m' n' (A : 'M[F]_(m, n)) : m' = m -> n' = n -> \rank (reshaped m' n' A) = \rank A.
Proof. by move=> -> ->; rewrite /reshaped conform_mx_id. Qed.

Lemma det_reshaped n n' (A : 'M[F]_n) : n' = n -> \det (reshaped n' n' A) = \det A.
Proof. by move=> ->; rewrite /reshaped conform_mx_id. Qed.

Lemma pivots_exist r m n (A : 'M[F]_(r + m, r + n)) : (r <= \rank A)%N ->
  exists (s : 'S_(r + m)) (t : 'S_(r + n)), 0 \notin pivots (mxsub s t A).
Proof.
elim: r A => [|r IH] A le; first by exists 1%g, 1%g.
have /matrix0Pn[i [j Aij]] : A != 0 by rewrite -mxrank_eq0 -lt0n (leq_trans _ le).
pose A' : 'M_(1 + (r + m), 1 + (r + n)) := mxsub (tperm (0 : 'I_(r + m).+1) i) (tperm (0 : 'I_(r + n).+1) j) A.
have a0 : ulsubmx A' 0 0 != 0 by rewrite cornerE mxE !tpermL.
have [|s [t nz]] := IH (schur A'); first by rewrite -ltnS -rank_schur // rank_permuted.
exists (lift0_perm s * tperm 0 i)%g, (lift0_perm t * tperm 0 j)%g.
rewrite [pivots _]/= inE negb_or eq_sym cornerE mxE !permM !lift0_perm0 !tpermL Aij /=.
congr (0 \notin pivots _): nz; apply/matrixP => a b.
by rewrite mxE !schurE !mxE !permM !lift0_perm0 !lift0_perm_lift.
Qed.

(* What the form of A exceeds a round's C by: the four brackets of the spec. *)
Lemma round_identity m n ρ (A : 'M[F]_(1 + m, 1 + n)) Λ Φ (l φ x z : 'rV_ρ) d :
  (col_mx l Λ)^T *m A *m col_mx φ Φ - d *: ((l + z)^T *m (φ + x)) =
  l^T *m ((ulsubmx A 0 0 - d) *: φ + (ursubmx A *m Φ - d *: x)) +
  ((Λ^T *m dlsubmx A - d *: z^T) *m φ + (Λ^T *m drsubmx A *m Φ - d *: (z^T *m x))).
Proof.
rewrite -{1}[A]submxK tr_col_mx mul_row_block mul_row_col {1}[ulsubmx A]mx11_scalar mul_mx_scalar.
rewrite [(l + z)^T]linearD /= scalerBl !(mulmxDl, mulmxDr, mulmxN, mulNmx) -!scalemxAl -!scalemxAr !mulmxA.
rewrite !scalerDr !opprD !addrA.
by rewrite [LHS](ACl (1*5*3*6*2*7*4*8)%AC).
Qed.

Lemma form_schur m n ρ (A : 'M[F]_(1 + m, 1 + n)) Λ Φ (x z : 'rV_ρ) (a := ulsubmx A 0 0) : a != 0 ->
  ursubmx A *m Φ = a *: x -> Λ^T *m dlsubmx A = a *: z^T ->
  Λ^T *m drsubmx A *m Φ - a *: (z^T *m x) = Λ^T *m schur A *m Φ.
Proof.
move=> a0 Ex Ez; rewrite mulmxBr mulmxBl -scalemxAr -scalemxAl !mulmxA Ez -[_ *m ursubmx A *m _]mulmxA Ex.
by rewrite -scalemxAl scalerK // -scalemxAr.
Qed.

End Schur.

Section Rounds.
Variables (F : finFieldType) (λ : nat).
Local Notation q := #|F|.

(* One round: unless all four brackets are zero, the equation holds for at most a share 2/q^ρ. *)
Theorem round_share ρ (e : F) (β : 'rV[F]_ρ) (α : 'cV[F]_ρ) (K : 'M[F]_ρ) : ~~ [&& e == 0, β == 0, α == 0 & K == 0] ->
  share (fun c : 'rV_ρ * 'rV_ρ => c.2^T *m (e *: c.1 + β) + (α *m c.1 + K) == 0) 2 (q ^ ρ).
Proof.
have solve (Q : pred 'rV_ρ) : share Q 1 (q ^ ρ) -> (forall φ, ~~ Q φ -> e *: φ + β = 0 -> α *m φ + K != 0) ->
    share (fun c : 'rV_ρ * 'rV_ρ => c.2^T *m (e *: c.1 + β) + (α *m c.1 + K) == 0) 2 (q ^ ρ).
  move=> sQ h; apply: (share_pair (a' := 1) sQ) => φ /h /=; have [-> /(_ erefl) nz | nz _] := eqVneq (e *: φ + β) 0.
    by apply: share0 => l; rewrite mulmx0 add0r (negPf nz).
  by apply: share_sub (freivalds_left (- (α *m φ + K)) nz) _ => l; rewrite addr_eq0.
have [e0 | e0 _] /= := eqVneq e 0; last first.
  apply: (solve (fun φ => e *: φ + β == 0)) => [|φ /eqP //]; rewrite -card_row.
  by apply: share1 => φ φ' /eqP <- /eqP/addIr/(scalerI e0).
have [α0 | α0 _] /= := eqVneq α 0.
  move=> nz; apply: (solve pred0) => [|φ _]; first exact: share0.
  by rewrite e0 α0 scale0r mul0mx !add0r => /eqP β0; rewrite β0 in nz.
by apply: (solve _ (freivalds_affine (- K) α0)) => φ; rewrite addr_eq0.
Qed.

Lemma rounds_sound r c1 c2 ρ (A : 'M[F]_(r + c1, r + c2)) D (Λ' : 'M_(c1, ρ)) Φ' T :
  (2 * 2 ^ λ <= q ^ ρ)%N -> nonzero r D ->
  ensures λ (rounds r D Λ' Φ')
    (fun x => x.1.1^T *m A *m x.1.2 - x.2 = T -> pivots A = D /\ Λ'^T *m core A *m Φ' = T).
Proof.
move=> wide; elim: r A D => [|r IH] A [|d D] [] // => [_ _ | [sD]]; first by rewrite /= subr0.
rewrite inE negb_or eq_sym => /andP[d0 nz]; move: A;
    rewrite -[(r.+1 + c1)%N]/(1 + (r + c1))%N -[(r.+1 + c2)%N]/(1 + (r + c2))%N => A.
apply: ensures_bind (IH (schur A) D (conj sD nz)) _ => -[[Λ Φ] C] /= next x z.
pose β := ursubmx A *m Φ - d *: x; pose α := Λ^T *m dlsubmx A - d *: z^T.
pose K := Λ^T *m drsubmx A *m Φ - d *: (z^T *m x) - (C + T).
have [/and4P[] | ] := boolP [&& ulsubmx A 0 0 - d == 0, β == 0, α == 0 & K == 0].
  rewrite !subr_eq0 => /eqP ad /eqP Ex /eqP Ez /eqP EK; apply: almostT => c _.
  by have [|-> ->] := next; rewrite ?ad // -(@form_schur _ _ _ _ _ _ _ x z) ad // EK addrC addKr.
move/round_share/almost_share/(_ wide); apply=> c /eqP no E; case: no.
rewrite /K [α *m _ + _]addrA [LHS]addrA -round_identity -E.
by rewrite [C + (_ - _)]addrC [C + _ *: _]addrC [- (_ *: _ + C)]opprD addrA subrK subrr.
Qed.

Theorem form_sound r c1 c2 ρ (A : 'M[F]_(r + c1, r + c2)) D (Λ' : 'M_(c1, ρ)) Φ' T :
  (2 * 2 ^ λ <= q ^ ρ)%N -> nonzero r D -> shows λ (form A D Λ' Φ' T) (pivots A = D /\ Λ'^T *m core A *m Φ' = T).
Proof. by move=> wide nz; apply: ensures_bind (rounds_sound A Λ' Φ' T wide nz) _ => -[[Λ Φ] C]. Qed.

Theorem form_complete r c1 c2 ρ (A : 'M[F]_(r + c1, r + c2)) (Λ' : 'M_(c1, ρ)) Φ' :
  0 \notin pivots A -> accepts (form A (pivots A) Λ' Φ' (Λ'^T *m core A *m Φ')).
Proof.
move=> nz; suff h : reaches (rounds r (pivots A) Λ' Φ') (fun x => x.1.1^T *m A *m x.1.2 - x.2 = Λ'^T *m core A *m Φ').
  by apply: reaches_bind h _ => -[[Λ Φ] C].
elim: r A nz => [|r IH] A; first by rewrite /= subr0.
rewrite [pivots _]/= inE negb_or eq_sym => /andP[a0 /IH h]; apply: reaches_bind h _ => -[[Λ Φ] C] /= <-.
move: A a0; rewrite -[(r.+1 + c1)%N]/(1 + (r + c1))%N -[(r.+1 + c2)%N]/(1 + (r + c2))%N => A.
set a := ulsubmx A 0 0 => a0; pose x := a^-1 *: (ursubmx A *m Φ); pose z := (a^-1 *: (Λ^T *m dlsubmx A))^T.
have Ex : ursubmx A *m Φ = a *: x by rewrite scalerKV.
have Ez : Λ^T *m dlsubmx A = a *: z^T by rewrite trmxK scalerKV.
exists x, z; split=> [|c _]; first by apply/set0Pn; exists (0, 0).
rewrite opprD addrA addrAC; congr (_ - _); apply: etrans (round_identity A _ _ _ _ _ _ _) _.
by rewrite Ex Ez !subrr scale0r addr0 mulmx0 mul0mx !add0r form_schur.
Qed.

Theorem complete_sound r c1 c2 (A : 'M[F]_(r + c1, r + c2)) D :
  nonzero r D -> shows λ (complete λ A D) (pivots A = D /\ core A = 0).
Proof.
move=> nz; apply: almostW (exposes_both λ (core A)) _ => c h.
by apply: ensuresW (form_sound _ _ _ _ (widthP _ _ _) nz) _ => _ [-> /h].
Qed.

Theorem complete_complete r c1 c2 (A : 'M[F]_(r + c1, r + c2)) :
  0 \notin pivots A -> core A = 0 -> accepts (complete λ A (pivots A)).
Proof.
move=> nz S0; apply: (reaches_draw (0, 0)) => c.
by have := form_complete c.1 c.2 nz; rewrite S0 mulmx0 mul0mx.
Qed.

End Rounds.
