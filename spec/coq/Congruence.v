(* Section 10.3: elimination in a symmetric matrix writes it as a sum of squares, with the signs of the pivots. *)
From mathcomp Require Import all_ssreflect all_fingroup all_algebra zify ring.
From wproof Require Import Statements Pivots Inertia.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory Num.Theory Order.Theory.
Local Open Scope ring_scope.

Section Elimination.
Variable F : fieldType.

(* A step of elimination in place, which leaves zeros in the pivot's row and column, and the pivots that steps meet. *)
Definition step n (M : 'M[F]_n) (x : 'I_n * 'I_n) := \matrix_(i, j) (M i j - (M x.1 x.2)^-1 * (M i x.2 * M x.1 j)).
Fixpoint met n (M : 'M[F]_n) ps := if ps is x :: ps then M x.1 x.2 :: met (step M x) ps else [::].

Lemma pivots_met r c n (f g : 'I_(r + c) -> 'I_n) M : pivots (mxsub f g M) = met M (places f g).
Proof.
rewrite /places /image_mem; elim: r f g M => [|r IH] f g M; first by rewrite enum_ord0.
rewrite enum_ordSl /= cornerE mxE lshift0 -map_comp; congr (_ :: _).
have -> : schur (mxsub f g M : 'M_(1 + (r + c))) = mxsub (f \o lift 0) (g \o lift 0) (step M (f 0, g 0)).
  by apply/matrixP => i j; rewrite schurE !mxE.
by rewrite IH; congr (met _ _); apply: eq_map => k /=; congr (f _, g _); apply: val_inj.
Qed.

Lemma rank_step n (M : 'M[F]_n) x : M x.1 x.2 != 0 -> \rank M = (\rank (step M x)).+1.
Proof.
move=> nz; pose u := (M x.1 x.2)^-1 *: col x.2 M.
have E : step M x = M - u *m row x.1 M by apply/matrixP => i j; rewrite !mxE big_ord1 !mxE mulrA.
apply/eqP; rewrite eqn_leq; apply/andP; split.
  by rewrite -{1}(subrK (u *m row x.1 M) M) -E (leq_trans (mxrank_add _ _)) // -[X in (_ <= X)%N]addn1 leq_add2l
      mulmx_max_rank.
apply: rank_ltmx; rewrite ltmxE {1}E addmx_sub ?eqmx_opp ?mulmx_sub ?row_sub //=.
apply/submxP => -[Z /matrixP/(_ x.1 x.2)]; rewrite mxE big1 => [|k _]; first exact/eqP.
by rewrite mxE [M k _ * _]mulrC mulKf // subrr mulr0.
Qed.

Lemma rank_met n (M : 'M[F]_n) ps : 0 \notin met M ps -> (size ps <= \rank M)%N.
Proof. by elim: ps M => //= x ps IH M; rewrite inE negb_or eq_sym => /andP[/rank_step-> /IH]. Qed.

Lemma met_tr n (M : 'M[F]_n) ps : met M^T [seq (x.2, x.1) | x <- ps] = met M ps.
Proof.
elim: ps M => //= x ps IH M; rewrite mxE -[in RHS]IH; congr (_ :: met _ _).
by apply/matrixP => i j; rewrite !mxE [M _ i * _]mulrC.
Qed.

Lemma met_uniq n (M : 'M[F]_n) ps : 0 \notin met M ps -> uniq (map fst ps).
Proof.
elim: ps M => //= x ps IH M; rewrite inE negb_or eq_sym => /andP[nz rest]; rewrite (IH _ rest) andbT.
have : forall j, step M x x.1 j = 0 by move=> j; rewrite mxE mulKf ?subrr.
elim: ps (step M x) rest {IH} => //= y ps IH N; rewrite !inE !negb_or => /andP[y0 /IH h] zero.
rewrite h => [|j]; last by rewrite mxE !zero mul0r mulr0 subr0.
by rewrite andbT; apply: contraNneq y0 => <-; rewrite zero.
Qed.

(* The pivots are the quotients of the leading minors. *)
Definition leading r c (A : 'M[F]_(r + c)) (k : 'I_r.+1) :=
  let f := widen_ord (leq_trans (leq_ord k) (leq_addr c r)) in \det (mxsub f f A).

Lemma pivotsP r c (A : 'M[F]_(r + c)) D : size D = r -> 0 \notin D ->
  pivots A = D <-> forall k, leading A k = \prod_(d <- take k D) d.
Proof.
elim: r A D => [|r IH] A [|d D] // => [_ _ | [sD]].
  by split=> // _ [[] // lt]; rewrite /leading det_mx00 big_nil.
rewrite inE negb_or eq_sym => /andP[d0 /(IH (schur (A : 'M_(1 + (r + c)))) _ sD) {}IH].
have shift k (lt : (k.+1 < r.+2)%N) : A 0 0 != 0 ->
    leading A (Ordinal lt) = A 0 0 * leading (schur (A : 'M_(1 + (r + c)))) (@Ordinal r.+1 k lt).
  rewrite /leading /=; set f := widen_ord _; set g := widen_ord _; have f0 : f 0 = 0 by apply: val_inj.
  have fS i : f (lift 0 i) = lift 0 (g i) by apply: val_inj.
  move=> a0; rewrite (@det_schur _ k) cornerE mxE f0 //; congr (_ * \det _).
  by apply/matrixP => i j; rewrite [RHS]mxE !schurE !mxE f0 !fS.
rewrite [pivots _]/= cornerE; split=> [[ad /IH rest] [[|k] lt] | all].
- by rewrite /leading det_mx00 big_nil.
- by rewrite shift ad // rest big_cons.
have ad : A 0 0 = d.
  have := all (@Ordinal r.+2 1 isT); rewrite /leading det_mx11 mxE /= take0 big_seq1 => <-.
  by congr (A _ _); apply: val_inj.
congr (_ :: _) => //; apply/IH => -[k lt]; apply: (mulfI d0).
by rewrite -{1}ad -(shift k lt) ?ad // all big_cons.
Qed.

End Elimination.

Section Symmetric.
Variable n : nat.
Implicit Types M : 'M[rat]_n.

Lemma symmetricE M i j : M^T = M -> M i j = M j i.
Proof. by move=> {1}<-; rewrite mxE. Qed.

(* A binary form of negative determinant is a difference of two squares. *)
Lemma hyperbolic (a b d : rat) : a * b - d * d < 0 -> exists c c' p q p' q', [/\ 0 < c, c' < 0 & forall u v u' v',
  (b * u * u' - d * (u * v' + v * u') + a * v * v') / (a * b - d * d) =
  c * ((p * u + q * v) * (p * u' + q * v')) + c' * ((p' * u + q' * v) * (p' * u' + q' * v'))].
Proof.
move=> neg; have nz := ltr0_neq0 neg; have [a0 | a0 | a0] := ltrgt0P a.
- exists a^-1, (a * (a * b - d * d))^-1, 1, 0, d, (- a); rewrite invr_gt0 invr_lt0 pmulr_rlt0 //; split=> // u v u' v'.
  by field; rewrite nz gt_eqF.
- exists (a * (a * b - d * d))^-1, a^-1, d, (- a), 1, 0; rewrite invr_gt0 invr_lt0 nmulr_rgt0 //; split=> // u v u' v'.
  by field; rewrite nz lt_eqF.
have d0 : d != 0 by apply: contraNneq nz => ->; rewrite a0 !mul0r subrr.
exists 1, (-1), ((1 - b / d ^+ 2) / 2%:R), d^-1, ((1 + b / d ^+ 2) / 2%:R), (- d^-1); split=> // u v u' v'.
by rewrite a0 !mul0r sub0r; field.
Qed.

Lemma one_square M i : M^T = M -> M = (M i i)^-1 *: (col i M *m (col i M)^T) + step M (i, i).
Proof. by move=> sym; apply/matrixP => a b; rewrite !mxE big_ord1 !mxE /= (symmetricE i b) // addrC subrK. Qed.

Lemma two_squares M i j : M^T = M -> 0 < M i j * step M (i, j) j i ->
  exists c (v : 'cV_n) c' (v' : 'cV_n),
      [/\ 0 < c, c' < 0 & M = c *: (v *m v^T) + (c' *: (v' *m v'^T) + step (step M (i, j)) (j, i))].
Proof.
move=> sym pos; have /andP[d0 _] : (M i j != 0) && (step M (i, j) j i != 0) by rewrite -negb_or -mulf_eq0 gt_eqF.
have neg : M i i * M j j - M i j * M i j < 0.
  by move: pos; rewrite mxE /= (symmetricE j i) // mulrBr mulVKf // subr_gt0 subr_lt0 mulrC.
have [c [c' [p [q [p' [q' [c0 c'0 E]]]]]]] := hyperbolic neg.
exists c, (p *: col i M + q *: col j M), c', (p' *: col i M + q' *: col j M); split=> //.
apply/matrixP => a b; rewrite !mxE !big_ord1 !mxE /= addrA -E (symmetricE j i) // (symmetricE i b) // (symmetricE j b)
    //.
move: (M a b) (M a i) (M a j) (M b i) (M b j) (M i i) (M j j) (M i j) d0 (ltr0_neq0 neg) => m u v u' v' x y d d0 nz.
have nz' : d * d - y * x != 0 by rewrite -oppr_eq0 opprB mulrC.
by field; rewrite d0 nz nz'.
Qed.

Lemma rest_symmetric M N c (v : 'cV_n) : M = c *: (v *m v^T) + N -> M^T = M -> N^T = N.
Proof. by move->; rewrite linearD linearZ /= trmx_mul trmxK => /addrI. Qed.

Lemma counted_squares ps D above below : counts ps D above below ->
  forall M, M^T = M -> met M ps = D -> 0 \notin D -> (\rank M <= size D)%N ->
  exists l, [/\ M = rational_squares l, count (fun x => 0 < x.1) l = above & count (fun x => x.1 < 0) l = below].
Proof.
elim=> {ps D above below} [ | i d ps D a b _ IH | i j d d' ps D a b _ pos _ IH] M sym /=.
- by move=> _ _; rewrite leqn0 mxrank_eq0 => /eqP->; exists [::]; rewrite /rational_squares big_nil.
- case=> <- ED; rewrite inE negb_or eq_sym => /andP[d0 nz]; rewrite (@rank_step _ _ _ (i, i) d0) => le.
  have E := one_square i sym; have [l [El <- <-]] := IH _ (rest_symmetric E sym) ED nz le.
  by exists (((M i i)^-1, col i M) :: l);
      rewrite /= invr_gt0 invr_lt0 /rational_squares big_cons -/(rational_squares l) -El.
case=> Ed Ed' ED; rewrite -Ed -Ed' !inE !negb_or ![0 == _]eq_sym in pos * => /and3P[d0 d'0 nz].
rewrite (@rank_step _ _ _ (i, j) d0) (@rank_step _ _ _ (j, i) d'0) => le; have [c [v [c' [v' [c0 c'0 E]]]]] :=
    two_squares sym pos.
have [l [El <- <-]] := IH _ (rest_symmetric erefl (rest_symmetric E sym)) ED nz le.
exists [:: (c, v), (c', v') & l]; rewrite /= c0 c'0 (lt_gtF c0) (lt_gtF c'0).
by rewrite /rational_squares !big_cons -/(rational_squares l) -El.
Qed.

(* The honest prover takes a diagonal pivot while there is one, and otherwise any pair. *)
Lemma honest_places M : M^T = M -> exists ps above below,
  [/\ counts ps (met M ps) above below, 0 \notin met M ps, size ps = \rank M & (above + below)%N = \rank M].
Proof.
have [k] := ubnP (\rank M); elim: k M => // k IH M lt sym.
have [-> | /matrix0Pn[i [j d0]]] :=
    eqVneq M 0; first by exists [::], 0%N, 0%N; rewrite mxrank0; split=> //; constructor.
case: (pickP (fun i => M i i != 0)) => [l l0 | diag].
  rewrite (@rank_step _ _ _ (l, l) l0) in lt *; have [ps [a [b [cnt nz <- ab]]]] :=
      IH _ lt (rest_symmetric (one_square l sym) sym).
  exists ((l, l) :: ps), ((0 < M l l)%R + a)%N, ((M l l < 0)%R + b)%N; split=> //=; first exact: OnePivot.
    by rewrite inE negb_or eq_sym l0.
  by case: ltrgt0P l0 => //=; lia.
have same : step M (i, j) j i = M i j by rewrite mxE /= (eqP (negbFE (diag i))) !mulr0 subr0 symmetricE.
have pos : 0 < M i j * step M (i, j) j i by rewrite same -expr2 exprn_even_gt0.
have [c [v [c' [v' [_ _ E]]]]] := two_squares sym pos.
rewrite (@rank_step _ _ _ (i, j) d0) (@rank_step _ _ (step M _) (j, i)) ?same // in lt *.
have [ps [a [b [cnt nz <- ab]]]] := IH _ (ltnW lt) (rest_symmetric erefl (rest_symmetric E sym)).
exists [:: (i, j), (j, i) & ps], a.+1, b.+1; split=> //=; last by lia.
  by apply: TwoPivots => // ij; move: d0; rewrite ij diag.
by rewrite same !inE !negb_or eq_sym d0.
Qed.

End Symmetric.

Lemma rank_reindexed (F : fieldType) m n (f g : 'I_m -> 'I_n) (A : 'M[F]_n) :
  bijective f -> bijective g -> \rank (mxsub f g A) = \rank A.
Proof.
move=> bf bg; have := bij_eq_card bf; rewrite !card_ord => E; case: n / E in f g A bf bg *.
by rewrite -(rank_permuted (perm (bij_inj bf)) (perm (bij_inj bg)) A); congr (\rank _); apply: eq_mxsub => i;
    rewrite permE.
Qed.

Lemma then_the_rest r n (l : seq 'I_n) : uniq l -> size l = r ->
  exists2 f : 'I_(r + (n - r)) -> 'I_n, bijective f & [seq f (lshift _ k) | k : 'I_r] = l.
Proof.
move=> ul sl; pose all := l ++ enum [predC l]; have cl : #|l| = r by rewrite -sl; apply/card_uniqP.
have total := cardC (mem l); rewrite card_ord cl in total.
have sa : size all == (r + (n - r))%N by rewrite size_cat -cardE sl -[n in (n - r)%N]total addKn.
have ua : uniq all by rewrite cat_uniq ul enum_uniq andbT /=; apply/hasPn => x; rewrite mem_enum.
exists (tnth (Tuple sa)); first by apply: inj_card_bij; [apply/tuple_uniqP | rewrite !card_ord; lia].
case: r sl sa {cl total} => [/size0nil-> | r sl] sa; first by rewrite /image_mem enum_ord0.
have x0 : 'I_n by case: (l) sl.
apply: (@eq_from_nth _ x0); rewrite size_image card_ord // => k lt.
by rewrite (nth_map ord0) ?size_enum_ord // (tnth_nth x0) /= nth_enum_ord // nth_cat sl lt.
Qed.
