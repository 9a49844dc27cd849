(* Section 9.1: a determinant from the Hankel matrix of certified terms, by minors and by a generator. *)
From mathcomp Require Import all_ssreflect all_algebra zify.
From wproof Require Import Statements Horner.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Hankel.
Variables (F : fieldType) (n s1 s2 : nat) (B : 'M[F]_n.+1) (U : 'M[F]_(n.+1, s1)) (V : 'M[F]_(n.+1, s2)).
Variables (S : nat -> 'M[F]_(s1, s2)) (a D : nat) (f : 'I_n.+1 -> nat * 'I_s1) (g : 'I_n.+1 -> nat * 'I_s2).
Hypotheses (true_S : true_terms B U V (a + D) S) (full : full_minor S a D f g).
Local Notation xB := (char_poly_mx B).

Let O := \matrix_i row (f i).2 (U^T *m B ^+ (f i).1).
Let K := \matrix_(i, j) (B ^+ (g j).1 *m V) i (g j).2.

Lemma hankel_factors k : (k <= 1)%N -> hankel_minor S f g k = \det O * \det (B ^+ k) * \det K.
Proof.
case: full => fa gD _ le; rewrite -!det_mulmx; congr (\det _); apply/matrixP => i j.
rewrite [LHS]mxE true_S; last by have := fa i; have := gD j; lia.
rewrite !exprD -!mulmxE !mulmxA -mulmxA mxE [RHS]mxE; apply: eq_bigr => l _; rewrite [K _ _]mxE; congr (_ * _).
by rewrite mxE [RHS]mxE; apply: eq_bigr => m _; rewrite [O _ _]mxE [row _ _ _ _]mxE.
Qed.

Theorem hankel_quotient : hankel_minor S f g 1 / hankel_minor S f g 0 = \det B.
Proof.
case: full => _ _ nz; apply: (canLR (mulfK nz)).
by rewrite !hankel_factors // det1 mulr1 expr1 mulrCA mulrA.
Qed.

Lemma hankel_units : O \in unitmx /\ K \in unitmx.
Proof. by case: full => _ _; rewrite hankel_factors // det1 mulr1 mulf_eq0 negb_or !unitmxE !unitfE => /andP. Qed.

(* The polynomial columns p stand for the vectors Σ B^k V p[k]. *)
Definition vector_of N s (p : 'M[{poly F}]_(s2, s)) := \sum_(k < N) B ^+ k *m V *m coefs k p.
Definition short N m s (p : 'M[{poly F}]_(m, s)) := forall i j, (size (p i j) <= N)%N.
Definition vanishes m (p : 'M[{poly F}]_(n.+1, m)) := exists Q, xB *m Q = p.

Lemma vanishesB m (p p' : 'M_(n.+1, m)) : vanishes p -> vanishes p' -> vanishes (p - p').
Proof. by move=> [Q <-] [Q' <-]; exists (Q - Q'); rewrite mulmxBr. Qed.

Lemma vector_ofP N s (p : 'M_(s2, s)) : short N p -> vanishes (V^P *m p - (vector_of N p)^P).
Proof.
move=> sp; exists (\sum_(k < N) krylov B (V *m coefs k p) k).
have {2}-> : p = \sum_(k < N) 'X^k *: (coefs k p)^P.
  apply/matrixP => i j; rewrite summxE; under eq_bigr do rewrite !mxE mulrC mul_polyC.
  by rewrite -poly_def; apply/polyP => k; rewrite coef_poly; case: ltnP => // /(leq_trans (sp i j))/(nth_default 0).
rewrite !mulmx_sumr [_^P in X in _ - X]raddf_sum -sumrB; apply: eq_bigr => k _.
by rewrite krylovE map_mxM scalemxAr mulmxA.
Qed.

Lemma constant_vanishes s (c : 'M[F]_(n.+1, s)) : vanishes c^P -> c = 0.
Proof.
case=> Q E; suff Q0 : Q = 0 by apply/matrixP => i j; move/matrixP/(_ i j): E; rewrite Q0 mulmx0 !mxE => /polyC_inj.
apply/matrixP => i j; have := size_numerator B 1%:M c i j; rewrite map_mx1 mul1mx -(adj_solves E) !mxE.
apply: contraTeq => Q0; rewrite size_monicM ?char_poly_monic // size_char_poly (polySpred Q0); lia.
Qed.

Lemma relationP s (p : 'M_(s2, s)) : relation S a D p <-> short D.+1 p /\ vanishes (V^P *m p).
Proof.
have sumE i : (i < a)%N -> \sum_(k < D.+1) S (i + k)%N *m coefs k p = U^T *m B ^+ i *m vector_of D.+1 p.
  by move=> lt; rewrite mulmx_sumr; apply: eq_bigr => -[k kD] _; rewrite true_S /= ?exprD -?mulmxE ?mulmxA //; lia.
split=> -[sp h]; split=> //; last first.
  have := vanishesB h (vector_ofP sp); rewrite opprB addrC subrK => /constant_vanishes E i lt.
  by rewrite sumE // E mulmx0.
suff E : vector_of D.+1 p = 0 by have := vector_ofP sp; rewrite E map_mx0 subr0.
apply: (can_inj (mulKmx hankel_units.1)); rewrite mulmx0; apply/row_matrixP => i; case: full => fa _ _.
by rewrite row_mul rowK -row_mul -sumE // h // !row0.
Qed.

Lemma spanning : exists2 A, short D A & vanishes (V^P *m A - 1%:M).
Proof.
pose A : 'M[{poly F}]_(s2, n.+1) := \matrix_(i, j) ('X^((g j).1) *+ (i == (g j).2)).
exists (A *m (invmx K)^P) => [i j | ].
  rewrite mxE; apply: leq_trans (size_sum _ _ _) _; apply/bigmax_leqP => k _; rewrite !mxE mulrC mul_polyC.
  by apply: leq_trans (size_scale_leq _ _) _; case: full => _ gD _; case: eqP; rewrite ?size_poly0 ?size_polyXn.
pose Q := \matrix_(i, j) krylov B V (g j).1 i (g j).2; exists (Q *m (invmx K)^P).
rewrite !mulmxA -[1%:M](map_mx1 [rmorphism of @polyC F]) -(mulmxV hankel_units.2) map_mxM -mulmxBl; congr (_ *m _).
apply/matrixP => i j; have /matrixP/(_ i (g j).2) := krylovE B V (g j).1; rewrite [LHS]mxE => E.
rewrite [LHS]mxE; under eq_bigr do rewrite [Q _ _]mxE.
rewrite E !mxE; congr (_ - _); rewrite (bigD1 (g j).2) //= big1 => [|k /negPf ne]; rewrite !mxE ?ne ?mulr0 //.
by rewrite eqxx addr0 mulrC.
Qed.

Theorem generator_det G : generator S a D G -> \det G %= char_poly B.
Proof.
case=> /relationP[_ [Q EQ]] basis; have [A sA [C EC]] := spanning.
have reduce N s (p : 'M_(s2, s)) : short N p -> exists z, short D (p - G *m z).
  elim: N p => [|N IH] p sp; first by exists 0 => i j; rewrite mulmx0 subr0 (leq_trans (sp i j)).
  pose p1 := \matrix_(i, j) \poly_(k < N) (p i j)`_k.+1; have [|z sz] :=
      IH p1; first by move=> i j; rewrite mxE size_poly.
  pose p2 := p - G *m ('X *: z); have sp2 : short D.+1 p2.
    move=> i j; apply/leq_sizeP => -[// | k] le; have /leq_sizeP/(_ k le) :=
        sz i j; apply: etrans; rewrite /p2 -scalemxAr.
    move: (G *m z) => w; rewrite !mxE !coefB coefXM coef_poly /=.
    by case: ltnP => // ge; rewrite (nth_default 0) // (leq_trans (sp i j)).
  pose p3 := A *m (vector_of D.+1 p2)^P; have sp3 : short D p3.
    move=> i j; rewrite mxE; apply: leq_trans (size_sum _ _ _) _; apply/bigmax_leqP => k _.
    by rewrite mxE mulrC mul_polyC (leq_trans (size_scale_leq _ _)).
  have [|z' E] := basis _ (p2 - p3); last by exists ('X *: z + z'); rewrite mulmxDr opprD addrA -E opprB addrC subrK.
  apply/relationP; split=> [i j | ].
    by rewrite mxE [X in _ + X]mxE (leq_trans (size_add _ _)) // size_opp geq_max sp2 ltnW ?ltnS.
  have [Q2 E2] := vector_ofP sp2; exists (Q2 - C *m (vector_of D.+1 p2)^P).
  by rewrite mulmxBr mulmxA E2 EC mulmxBl mul1mx opprB addrA subrK -mulmxA -mulmxBr.
have generated s (p : 'M_(s2, s)) : vanishes (V^P *m p) -> exists z, G *m z = p.
  move=> vp; have [|z sz] := reduce (\max_(x : 'I_s2 * 'I_s) size (p x.1 x.2)) _ p; first by move=> i j;
      apply: (leq_bigmax (i, j)).
  have [|z' E] := basis _ (p - G *m z); last by exists (z' + z); rewrite mulmxDr -E subrK.
  apply/relationP; split=> [i j | ]; first exact/ltnW/sz.
  by rewrite mulmxBr; apply: vanishesB vp _; exists (Q *m z); rewrite !mulmxA EQ.
have [|z1 E1] := generated _ (- (A *m xB)).
  by exists (- (C *m xB + 1%:M)); rewrite !mulmxN mulmxDr !mulmxA EC mulmxBl mul1mx mulmx1 subrK.
have [|z2 E2] := generated _ (1%:M - A *m V^P).
  by exists (- (C *m V^P)); rewrite mulmxN mulmxA EC mulmxBl mulmxBr mul1mx mulmx1 opprB mulmxA.
have := det_mulmx (block_mx xB V^P 0 1%:M) (block_mx (- C) (- Q) A G).
have := det_mulmx (block_mx 1%:M 0 A G) (block_mx xB V^P z1 z2).
rewrite !mulmx_block !(mul1mx, mul0mx, addr0, add0r,
    mulmxN) E1 E2 EC EQ subrr addNr opprB subrK [A *m _ + _]addrC subrK.
by rewrite !det_lblock !det_ublock !det1 mul1r mulr1 -/(char_poly B) => Eχ EG; apply/andP; split;
    [rewrite Eχ | rewrite EG]; apply: dvdp_mulIl.
Qed.

End Hankel.
