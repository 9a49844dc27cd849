(* Section 9: the claims over a finite field. *)
From mathcomp Require Import all_ssreflect all_fingroup all_algebra zify.
From wproof Require Import Statements Dialogues Challenges Irreducibles Horner Preconditioner Divisor Pivots Hybrid
    Span.
From wproof Require Import Sequences Hankel.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Claims.
Variable o : options.
Local Notation λ := (security o).
Local Notation sch := (scheme_of o).

Section OneField.
Variable F : finFieldType.
Implicit Type H : {poly F}.

Lemma det_from_terms_sound n (A : 'M[F]_n.+1) : ensures λ (det_from_terms o A) (fun d => d = \det A).
Proof.
move=> Γ U V L _; apply: ensures_bind (terms_sound _ _ _ _ _ _) _ => S + a D f g [E full]; rewrite -E => ES.
by rewrite /= (hankel_quotient ES full) det_preconditioned.
Qed.

Lemma singularP n (A : 'M[F]_n) : \det A = 0 <-> exists x : 'cV_n, x != 0 /\ A *m x = 0.
Proof.
rewrite -det_tr; split=> [/eqP/det0P[v v0 E] | [x [x0 E]]].
  by exists v^T; rewrite trmx_eq0 -[A]trmxK -trmx_mul E trmx0.
by apply/eqP/det0P; exists x^T; rewrite ?trmx_eq0 // -trmx_mul E trmx0.
Qed.

Theorem det_sound n (A : 'M[F]_n) value : shows λ (det o A value) (\det A = value).
Proof.
case: n A => [|n] A; first by move=> ->; apply: det_mx00.
rewrite /det; case: eqP => [-> x h | _]; first by apply/singularP; exists x.
apply: (@ensures_bind _ _ _ _ _ (fun d => d = \det A)) => [|_ -> //].
by have := det_from_terms_sound A; case: sch => [_ | _ | _ r | _ | | | | ] //; apply: hybrid_sound.
Qed.

(* The honest prover's projections, as blocks: all the terms are in one corner, and their Hankel matrix is nonsingular.
   *)
Lemma honest_blocks n (B : 'M[F]_n.+1) H s1 s2 : H %| mxminpoly B ->
  exists (U : 'M_(n.+1, s1.+1)) (V : 'M_(n.+1, s2.+1)) (s : nat -> F),
  [/\ forall i, U^T *m B ^+ i *m V = s i *: delta_mx 0 0, horner_mx B H *m V = 0 &
      \det (\matrix_(i < deg H, j < deg H) s (i + j)%N) != 0].
Proof.
case/honest_projections=> u [v [Hv uv]];
    exists (u *m delta_mx 0 0), (v *m delta_mx 0 0), (fun i => (u^T *m B ^+ i *m v) 0 0).
split=> [i | | ]; last 2 first.
- by rewrite mulmxA Hv mul0mx.
- rewrite -(det_permuted 1%g (perm (@rev_ord_inj _))) !mulf_neq0 ?signr_eq0 // det_trig.
    apply/prodf_neq0 => i _; rewrite 2!mxE perm1 permE uv /=; last by have := ltn_ord i; lia.
    by rewrite (_ : _ == deg H) ?mxE ?oner_neq0 //; have := ltn_ord i; lia.
  apply/is_trig_mxP => i j lt; rewrite 2!mxE perm1 permE uv /=; last by have := ltn_ord j; lia.
  by rewrite ltn_eqF ?mxE //; have := ltn_ord j; lia.
rewrite trmx_mul trmx_delta mulmxA -(mulmxA _ u^T) -(mulmxA _ _ v) {1}[u^T *m _ *m v]mx11_scalar.
by rewrite mul_mx_scalar -scalemxAl mul_delta_mx.
Qed.

Lemma det_from_terms_complete n (A : 'M[F]_n.+1) :
  can_be_cyclic A -> reaches (det_from_terms o A) (fun d => d = \det A).
Proof.
case=> Γ; set B := _ *m _ => cyc; have [U [V [s [ES _]]]] := honest_blocks (block1 o) (block2 o) (dvdpp (mxminpoly B)).
rewrite cyc /deg size_char_poly [_.-1]/= => nz; exists Γ, U, V, (n.+1 + n.+1)%N; split; first by lia.
apply: reaches_bind (terms_complete _ _ _ _ _ _) _ => // S true_S.
have full : full_minor S n.+1 n.+1 (fun i : 'I_n.+1 => (val i, 0)) (fun i => (val i, 0)).
  split=> [i | i | ] /=; rewrite ?ltn_ord //; congr (\det _ != 0): nz; apply/matrixP => i j.
  by rewrite !mxE /= addn0 true_S ?ES ?mxE ?mulr1 //; have := ltn_ord i; have := ltn_ord j; lia.
exists n.+1, n.+1; do 2!eexists; split; first by split; last exact: full.
by rewrite /= (hankel_quotient true_S full) det_preconditioned.
Qed.

Theorem det_complete n (A : 'M[F]_n) : can_precondition o A -> accepts (det o A (\det A)).
Proof.
case: n A => [|n] A can; first by split; rewrite ?det_mx00.
rewrite /det; case: eqP => [/singularP[x h] | /eqP nz]; first by exists x.
apply: (@reaches_bind _ _ _ _ (fun d => d = \det A)) => [|_ -> //].
have terms := @det_from_terms_complete _ A; have all := hybrid_all_pivots λ nz; have none := @hybrid_no_pivots _ λ _ A.
move: can; rewrite /can_precondition; case: sch => [| | _ | | | ? | | ];
    try by [move=> /(_ nz)/none | move=> /(_ nz)/terms | move=> _].
by exists n.+1.
Qed.

Theorem eliminate_sound n1 n2 (A : 'M[F]_(n1, n2)) r : shows λ (eliminate o A r) (\rank A = r).
Proof.
move=> [le1 le2] s t D nz; apply: ensuresW (complete_sound _ _ nz) _ => _ [E S0].
by rewrite -(rank_reshaped A (subnKC le1) (subnKC le2)) -(rank_permuted s t) rank_core ?E ?nz.2 // S0 mxrank0 addn0.
Qed.

Theorem eliminate_complete n1 n2 (A : 'M[F]_(n1, n2)) : accepts (eliminate o A (\rank A)).
Proof.
have le1 := rank_leq_row A; have le2 := rank_leq_col A; have E := rank_reshaped A (subnKC le1) (subnKC le2).
have [s [t nz]] := pivots_exist (eq_leq (esym E)); split=> //; exists s, t; eexists; split; last first.
  by apply: complete_complete (nz) _; apply/eqP; have := rank_core nz; rewrite -mxrank_eq0 rank_permuted E; lia.
by split; rewrite ?size_pivots.
Qed.

Theorem rank_sound n1 n2 (A : 'M[F]_(n1, n2)) r : (r <= minn n1 n2)%N -> shows λ (rank o A r) (\rank A = r).
Proof.
move=> le; suff h : shows λ (span λ A r (0 < r)%N (r < minn n1 n2)%N) (\rank A = r).
  by have := @eliminate_sound _ _ A r; rewrite /rank; case: sch.
by apply: ensuresW (span_sound _ _ _ _ _) _ => _; have := rank_leq_row A; have := rank_leq_col A; lia.
Qed.

Theorem rank_complete n1 n2 (A : 'M[F]_(n1, n2)) : accepts (rank o A (\rank A)).
Proof.
by rewrite /rank; case: sch => *; try exact: eliminate_complete; apply: span_complete; rewrite ?rank_leq_col.
Qed.

Lemma combine_terms n s1 s2 (A : 'M[F]_n.+1) (U : 'M_(n.+1, s1)) (V : 'M_(n.+1, s2)) N S H d i :
  true_terms A U V N S -> (size H <= d)%N -> (i + d <= N)%N ->
  \sum_(k < d) H`_k *: S (i + k)%N = U^T *m A ^+ i *m horner_mx A H *m V.
Proof.
move=> ES sH le; rewrite (at_B_sum A sH) mulmx_sumr mulmx_suml; apply: eq_bigr => -[k lt] _ /=.
by rewrite ES -?scalemxAr -?scalemxAl ?exprD -?mulmxE ?mulmxA //; lia.
Qed.

Lemma sum_entries s1 s2 d H (S : nat -> 'M[F]_(s1, s2)) :
  \sum_(k < d) H`_k * (\sum_a \sum_b S k a b) = \sum_a \sum_b (\sum_(k < d) H`_k *: S k) a b.
Proof.
under [LHS]eq_bigr do rewrite mulr_sumr.
rewrite exchange_big; apply: eq_bigr => a _; under [LHS]eq_bigr do rewrite mulr_sumr.
by rewrite exchange_big; apply: eq_bigr => b _; rewrite summxE; apply: eq_bigr => k _; rewrite mxE.
Qed.

Lemma deg_minpoly n (A : 'M[F]_n.+1) : (0 < deg (mxminpoly A) <= n.+1)%N.
Proof.
have := dvdp_leq (monic_neq0 (char_poly_monic A)) (mxminpoly_dvd_char A).
by rewrite size_char_poly /deg size_mxminpoly mxminpoly_nonconstant.
Qed.

Theorem lower_sound n (A : 'M[F]_n.+1) H : H \is monic ->
  shows λ (lower o A H) ((deg H <= deg (mxminpoly A))%N /\ (deg H = n.+1 -> H = mxminpoly A)).
Proof.
rewrite /lower; cbv zeta => mH dH; have H0 := monic_neq0 mH; have mμ := mxminpoly_monic A; have μ0 := monic_neq0 mμ.
have /andP[_ dμ] := deg_minpoly A; rewrite /when; case: posnP => [-> // | d0]; case: ifP => _.
  rewrite -/(ensures λ (divisor λ A H) _); apply: (ensuresW (Q := fun=> _ /\ _) (divisor_sound λ A H0 dH)) => _ dv;
      have := dvdp_leq μ0 dv.
  rewrite (polySpred H0) (polySpred μ0) ltnS => le; split=> // E; apply/eqP; rewrite -eqp_monic // -dvdp_size_eqp //.
  by rewrite (polySpred H0) (polySpred μ0) eqSS eqn_leq le -!/(deg _) E.
move=> U V; apply: ensures_bind (terms_sound _ _ _ _ _ _) _ => S ES; set d := deg H in ES dH d0 * => rec nz.
pose s i := \sum_a \sum_b S i a b; pose recurs (p : {poly F}) :=
    forall i, (i < d)%N -> \sum_(k < d.+1) p`_k * s (i + k)%N = 0.
have unique p : recurs p -> (size p <= d)%N -> p = 0.
  move=> h sp; apply: contraNeq nz => p0; apply/det0P; exists (poly_rV p).
    by apply: contraNneq p0 => E; rewrite -(poly_rV_K sp) E linear0.
  apply/rowP => i; rewrite !mxE -[RHS](h i) // big_ord_recr /= (nth_default 0 sp) mul0r addr0.
  by apply: eq_bigr => k _; rewrite !mxE addnC.
have recμ : (size (mxminpoly A) <= d.+1)%N -> recurs (mxminpoly A).
  move=> le i lt; rewrite (sum_entries _ _ (fun k => S (i + k)%N)) (combine_terms ES le); last by lia.
  by rewrite mx_root_minpoly mulmx0 mul0mx big1 // => a _; rewrite big1 // => b _; rewrite mxE.
have le : (d <= deg (mxminpoly A))%N.
  by rewrite leqNgt /deg -polySpred //; apply: contra μ0 => le; apply/eqP/unique => //; apply/recμ/ltnW.
split=> // E; have sE : size H = size (mxminpoly A) by rewrite (polySpred H0) (polySpred μ0) -!/(deg _); lia.
apply/subr0_eq/unique; last exact: size_monic_sub.
move=> i lt; under eq_bigr do rewrite coefB mulrBl.
by rewrite sumrB rec // recμ ?subrr // -sE leqSpred.
Qed.

Theorem lower_complete n (A : 'M[F]_n.+1) H : H \is monic -> H %| mxminpoly A -> accepts (lower o A H).
Proof.
move=> mH dv; split.
  by have := deg_minpoly A; have := dvdp_leq (monic_neq0 (mxminpoly_monic A)) dv; rewrite /deg;
      do 2!move: (size _) => ?; lia.
apply: accepts_when => d0; case: ifP => _; first exact: divisor_complete.
have [U [V [s [Es HV nz]]]] := honest_blocks (block1 o) (block2 o) dv; exists U, V.
apply: reaches_bind (terms_complete _ _ _ _ _ _) _ => [|S ES]; first by lia.
split=> [i lt | ].
  rewrite (sum_entries _ _ (fun k => S (i + k)%N)) (combine_terms ES (leqSpred _)) -/(deg H); last by lia.
  by rewrite -mulmxA HV mulmx0 big1 // => a _; rewrite big1 // => b _; rewrite mxE.
split=> //; congr (\det _ != 0): nz; apply/matrixP => i j; rewrite !mxE ES ?Es; last by have := ltn_ord i; have :=
    ltn_ord j; lia.
rewrite pair_big (bigD1 (0, 0)) //= !mxE mulr1 big1 ?addr0 // => -[a b] /negPf.
by rewrite !mxE xpair_eqE => ->; rewrite mulr0.
Qed.

Theorem upper_sound n (A : 'M[F]_n.+1) H : shows λ (upper o A H) (horner_mx A H = 0).
Proof.
apply: almostW (exposes_both λ (horner_mx A H)) _ => c ex; apply: ensures_bind (terms_sound _ _ _ _ _ _) _ => S ES.
by rewrite (combine_terms (i := 0) ES (leqSpred _)) // mulmx1.
Qed.

Theorem upper_complete n (A : 'M[F]_n.+1) H : horner_mx A H = 0 -> accepts (upper o A H).
Proof.
move=> H0; apply: (reaches_draw (0, 0)) => c; apply: reaches_bind (terms_complete _ _ _ _ _ _) _ => // S ES.
by rewrite (combine_terms (i := 0) ES (leqSpred _)) // H0 mulmx0 mul0mx.
Qed.

End OneField.

Lemma least_annihilator (F : fieldType) n (A : 'M[F]_n.+1) H :
  H \is monic -> (deg H <= deg (mxminpoly A))%N -> horner_mx A H = 0 -> mxminpoly A = H.
Proof.
move=> mH le /mxminpoly_min dv; have H0 := monic_neq0 mH; apply/eqP.
rewrite -eqp_monic ?mxminpoly_monic // -dvdp_size_eqp // eqn_leq dvdp_leq //.
by rewrite (polySpred H0) (polySpred (monic_neq0 (mxminpoly_monic A))).
Qed.

Lemma horner_char_poly (R : comRingType) n (A : 'M[R]_n) a : (char_poly A).[a] = \det (a%:M - A).
Proof.
rewrite -horner_evalE -det_map_mx; congr (\det _); apply/matrixP => i j.
by rewrite !mxE /= horner_evalE !hornerE hornerMn hornerX.
Qed.

Theorem at_points_sound (E : finFieldType) n (A : 'M[E]_n) H :
  H \is monic -> deg H = n -> shows λ (at_points o A H) (char_poly A = H).
Proof.
move=> mH dH large; have [-> | ] := eqVneq (char_poly A) H; first by apply: almostT => c; apply: ensuresT.
rewrite -subr_eq0 => nz; pose bad := [set a | root (char_poly A - H) a].
have few : (#|bad| * #|E| <= n * #|[set: E]|)%N.
  rewrite cardsT leq_mul // cardE; apply/ltnW/(leq_trans (max_poly_roots nz _ (enum_uniq _))).
    by apply/allP => a; rewrite mem_enum inE.
  have := size_monic_sub (char_poly_monic A) mH; rewrite /deg size_char_poly; apply.
  by rewrite -dH -polySpred ?monic_neq0.
have := almost_repeated λ (ltnW (card_field_gt1 E)) large few.
rewrite (_ : [set c in _] = setT); last by apply/setP => c; rewrite !inE; apply/ffun_onP => i; rewrite inE.
move/almostW; apply=> c [i good]; apply: ensuresW (shows_each (fun a _ => det_sound (a%:M - A) H.[a])) _ => _ h.
by move: good; rewrite inE rootE !hornerE horner_char_poly h ?codom_f // subrr eqxx.
Qed.

Theorem at_points_complete (E : finFieldType) n (A : 'M[E]_n) :
  (2 * n <= #|E|)%N -> (forall a, can_precondition o (a%:M - A)) -> accepts (at_points o A (char_poly A)).
Proof.
move=> large can; split=> //; apply: (reaches_draw [ffun=> 0 : E]) => c; apply: accepts_each => a _.
by rewrite horner_char_poly; apply: det_complete.
Qed.

Section OtherClaims.
Variable F : finFieldType.
Implicit Type H : {poly F}.

Theorem minpoly_sound n (A : 'M[F]_n.+1) H : H \is monic -> shows λ (minpoly o A H) (mxminpoly A = H).
Proof.
move=> mH; apply: ensures_bind (lower_sound A mH) _ => _ [le full].
apply: ensuresW (shows_when (fun _ => upper_sound A H)) _ => _; case: ltnP => [_ h | ge _].
  exact/least_annihilator/h.
by apply/esym/full; have := deg_minpoly A; lia.
Qed.

Theorem minpoly_complete n (A : 'M[F]_n.+1) : accepts (minpoly o A (mxminpoly A)).
Proof.
apply: reaches_bind (lower_complete (mxminpoly_monic A) (dvdpp _)) _ => _ _.
by apply: accepts_when => _; apply/upper_complete/mx_root_minpoly.
Qed.

Theorem charpoly_sound n (A : 'M[F]_n.+1) H : H \is monic -> deg H = n.+1 -> shows λ (charpoly o A H) (char_poly A = H).
Proof.
move=> mH dH [E into | ].
  apply: ensuresW (at_points_sound _ _ _) _; rewrite ?map_monic /deg ?size_map_poly // => _.
  by rewrite -map_char_poly => /map_poly_inj.
by apply: ensuresW (lower_sound A mH) _ => _ [_ /(_ dH) E]; apply/esym/full_divisor; rewrite // E mxminpoly_dvd_char.
Qed.

Theorem charpoly_complete n (A : 'M[F]_n.+1) :
  mxminpoly A = char_poly A \/ (exists (E : finFieldType) (into : {rmorphism F -> E}),
    (2 * n.+1 <= #|E|)%N /\ forall a, can_precondition o (a%:M - map_mx into A)) ->
  accepts (charpoly o A (char_poly A)).
Proof.
case=> [cyc | [E [into [large can]]]]; first by exists false; apply: lower_complete; rewrite ?char_poly_monic ?cyc.
by exists true, E, into; rewrite map_char_poly; apply: at_points_complete.
Qed.

Theorem power_claim_sound n s (A : 'M[F]_n.+1) (V : 'M_(n.+1, s)) d Z :
  shows λ (power_claim o A V d Z) (A ^+ d *m V = Z).
Proof.
suff h k : shows λ (draw U : 'M_(n.+1, width F λ 1); get S' :=
    terms λ k A U V d.+1; require S' d = U^T *m Z; Accept) (A ^+ d *m V = Z).
  by rewrite /power_claim; case: sch => *; try exact: h; apply: ensures_bind (power_sound _ _ _ _ _) _ => _ ->.
apply: almostW (exposes λ (A ^+ d *m V) Z) _ => U ex; apply: ensures_bind (terms_sound _ _ _ _ _ _) _ => S ES.
by rewrite ES // -mulmxA.
Qed.

Theorem power_claim_complete n s (A : 'M[F]_n.+1) (V : 'M_(n.+1, s)) d : accepts (power_claim o A V d (A ^+ d *m V)).
Proof.
rewrite /power_claim; case: sch => *; try by apply: reaches_bind (power_complete _ _ _ _ _) _ => _ ->.
all: apply: (reaches_draw (0 : 'M_(_, _))) => U; apply: reaches_bind (terms_complete _ _ _ _ _ _) _ => // S ES.
all: by rewrite ES // mulmxA.
Qed.

Lemma annihilated_sound n1 n2 k (A : 'M[F]_(n1, n2)) (N : 'M_(n2, k)) : shows λ (annihilated o A N) (A *m N = 0).
Proof. exact: exposes_right. Qed.

Lemma annihilated_complete n1 n2 k (A : 'M[F]_(n1, n2)) (N : 'M_(n2, k)) : A *m N = 0 -> accepts (annihilated o A N).
Proof. by move=> E; apply: (reaches_draw (0 : 'M_(_, _))) => R; rewrite E mul0mx. Qed.

Lemma at_least_sound n1 n2 (A : 'M[F]_(n1, n2)) r : shows λ (span λ A r (0 < r)%N false) (r <= \rank A)%N.
Proof. by apply: ensuresW (span_sound _ _ _ _ _) _ => _ []; lia. Qed.

Lemma at_least_complete n1 n2 (A : 'M[F]_(n1, n2)) r : (r <= \rank A)%N -> accepts (span λ A r (0 < r)%N false).
Proof. by move=> le; apply: span_complete => //; apply: leq_trans (rank_leq_col A). Qed.

Theorem kernel_sound n1 n2 k (A : 'M[F]_(n1, n2)) (N : 'M_(n2, k)) r :
  shows λ (kernel o A N r) ((r <= \rank A)%N /\ A *m N = 0).
Proof. by apply: ensures_bind (at_least_sound _ _) _ => _ le; apply: ensuresW (annihilated_sound _ _) _. Qed.

Theorem kernel_complete n1 n2 k (A : 'M[F]_(n1, n2)) (N : 'M_(n2, k)) r :
  (r <= \rank A)%N -> A *m N = 0 -> accepts (kernel o A N r).
Proof. by move=> le E; apply: reaches_bind (at_least_complete le) _ => _ _; apply: annihilated_complete. Qed.

End OtherClaims.
End Claims.

Theorem kernel_basis (F : fieldType) n1 n2 k (A : 'M[F]_(n1, n2)) (N : 'M_(n2, k)) :
  reduced_form N -> (n2 - k <= \rank A)%N -> A *m N = 0 -> \rank N = k /\ (N^T == kermx A^T)%MS.
Proof.
case=> last [unit _ _] le AN; have rN : \rank N = k.
  by apply/eqP/row_fullP; exists (rowsub last 1%:M); rewrite -rowsubE; apply/matrixP => i j; rewrite !mxE.
have sub : (N^T <= kermx A^T)%MS by rewrite sub_kermx -trmx_mul AN trmx0.
by split=> //; rewrite -(geq_leqif (mxrank_leqif_eq sub)) mxrank_ker !mxrank_tr; lia.
Qed.
