(* Section 10.3: Sylvester's law. A sum of independent squares shows how many eigenvalues have each sign. *)
From mathcomp Require Import all_ssreflect all_algebra zify.
From wproof Require Import Statements Part.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory Num.Theory Order.Theory.
Local Open Scope ring_scope.

Lemma same_roots (F : fieldType) (s t : seq F) : \prod_(x <- s) ('X - x%:P) = \prod_(x <- t) ('X - x%:P) -> perm_eq s t.
Proof.
elim: s t => [|x s IH] t E.
  by have := size_prod_XsubC t id; rewrite -E big_nil size_poly1; case: (t).
have xt : x \in t by rewrite -root_prod_XsubC -E root_prod_XsubC mem_head.
rewrite (permPr (perm_to_rem xt)) perm_cons; apply: IH; move: E; rewrite big_cons (big_rem x xt).
by apply: mulfI; rewrite polyXsubC_eq0.
Qed.

Lemma common_zero (F : fieldType) n (l : seq 'cV[F]_n) : (size l < n)%N ->
  exists2 w : 'rV_n, w != 0 & forall v, v \in l -> w *m v = 0.
Proof.
move=> lt; pose K := (\matrix_(j < size l) (l`_j)^T)^T.
have /rowV0Pn[w /sub_kermxP wK w0] : kermx K != 0 by rewrite -mxrank_eq0 mxrank_ker; have := rank_leq_col K; lia.
exists w => // _ /(nthP 0)[j jl <-]; have -> : l`_j = col (Ordinal jl) K by rewrite -tr_row rowK trmxK.
by rewrite colE mulmxA wK mul0mx.
Qed.

Section Spectral.
Variable C : numClosedFieldType.
Local Notation "M ^H" := (map_mx conjC M^T) (at level 8, format "M ^H").

Lemma adjointM m n k (A : 'M[C]_(m, n)) (B : 'M_(n, k)) : (A *m B)^H = B^H *m A^H.
Proof. by rewrite trmx_mul map_mxM. Qed.

Lemma adjointK m n (A : 'M[C]_(m, n)) : A^H^H = A.
Proof. by apply/matrixP => i j; rewrite !mxE conjCK. Qed.

Lemma square_gt0 n (v : 'rV[C]_n) : v != 0 -> 0 < (v *m v^H) 0 0.
Proof.
case/matrix0Pn=> i [j]; rewrite ord1 => nz; rewrite mxE (bigD1 j) //= ltr_spaddl ?sumr_ge0 // => [|k _]; rewrite !mxE.
  by rewrite mul_conjC_gt0.
exact: mul_conjC_ge0.
Qed.

Lemma stable_eigenvector n (M W : 'M[C]_n) : W != 0 -> (W *m M <= W)%MS ->
  exists (v : 'rV_n) a, [/\ (v <= W)%MS, v *m M = a *: v & v *m v^H = 1%:M].
Proof.
move=> W0 stable; have /submxP[R ER] : (row_base W *m M <= row_base W)%MS
    by rewrite (eqmxMr _ (eq_row_base W)) eq_row_base.
have /closed_rootP[a] : size (char_poly R) != 1%N by rewrite size_char_poly eqSS mxrank_eq0.
rewrite -eigenvalue_root_char => /eigenvalueP[u Eu]; rewrite -(mulmx_free_eq0 _ (row_base_free W)) => /square_gt0.
set v := u *m _; set l := _ 0 0 => l0; exists ((sqrtC l)^-1 *: v), a; split.
- by rewrite scalemx_sub // -(eq_row_base W) submxMl.
- by rewrite -scalemxAl -mulmxA ER mulmxA Eu -scalemxAl !scalerA mulrC.
rewrite linearZ map_mxZ -scalemxAl -scalemxAr scalerA [v *m _]mx11_scalar -/l scale_scalar_mx.
by rewrite geC0_conj ?invr_ge0 ?sqrtC_ge0 ?ltW // -invfM -expr2 sqrtCK mulVf // gt_eqF.
Qed.

Theorem spectral n (M : 'M[C]_n) : M^H = M -> exists (U : 'M_n) (s : 'rV_n), U *m U^H = 1%:M /\ U *m M = diag_mx s *m U.
Proof.
move=> herm; suff /(_ n (leqnn n)) : forall k, (k <= n)%N ->
    exists (U : 'M_(k, n)) (s : 'rV_k), U *m U^H = 1%:M /\ U *m M = diag_mx s *m U by [].
elim=> [_ | k IH lt]; first by exists 0, 0; split; rewrite [LHS]flatmx0 [RHS]flatmx0.
have [U [s [UU UM]]] := IH (ltnW lt); have [||v [a [/sub_kermxP vU vM vv]]] := @stable_eigenvector _ M (kermx U^H).
- by rewrite -mxrank_eq0 mxrank_ker; have := rank_leq_col U^H; lia.
- by rewrite sub_kermx -mulmxA -herm -adjointM UM adjointM mulmxA mulmx_ker mul0mx.
have Uv : U *m v^H = 0 by rewrite -[U]adjointK -adjointM vU trmx0 map_mx0.
rewrite -[k.+1]/(1 + k)%N; exists (col_mx v U), (row_mx (const_mx a) s).
rewrite tr_col_mx map_row_mx mul_col_row vv vU Uv UU -scalar_mx_block; split=> //.
by rewrite diag_mx_row mul_block_col !mul0mx addr0 add0r mul_col_mx vM UM diag_const_mx mul_scalar_mx.
Qed.

(* A list of pairs (c, v) stands for the sum of the c v vᴴ. *)
Definition squares n (l : seq (C * 'cV[C]_n)) := \sum_(x <- l) x.1 *: (x.2 *m x.2^H).

Lemma squares_at n l (w : 'rV_n) : (w *m squares l *m w^H) 0 0 = \sum_(x <- l) x.1 * `|(w *m x.2) 0 0| ^+ 2.
Proof.
rewrite mulmx_sumr mulmx_suml summxE; apply: eq_bigr => x _.
by rewrite -scalemxAr -scalemxAl (mulmxA w) -(mulmxA (w *m _)) -adjointM mxE normCK; move: (w *m _) => y;
    rewrite mxE big_ord1 !mxE.
Qed.

Lemma rank_squares n (l : seq (C * 'cV_n)) : (\rank (squares l) <= count (fun x => x.1 != 0%R) l)%N.
Proof.
rewrite /squares; elim: l => [|x l IH]; first by rewrite big_nil mxrank0.
rewrite big_cons (leq_trans (mxrank_add _ _)) // leq_add //; case: eqP => [-> | _]; first by rewrite scale0r mxrank0.
by rewrite scalemxAl mulmx_max_rank.
Qed.

(* If the vectors of l are a basis, no equal sum has fewer coefficients of the sign e. *)
Lemma fewest_squares n (l l' : seq (C * 'cV_n)) (e : C) : squares l = squares l' -> size l = n ->
  (forall w : 'rV_n, (forall x, x \in l -> w *m x.2 = 0) -> w = 0) -> (forall x, x \in l' -> e * x.1 \is Num.real) ->
  (count (fun x => 0 < e * x.1)%R l <= count (fun x => 0 < e * x.1)%R l')%N.
Proof.
move=> E sl basis real; set P := fun x => _; rewrite leqNgt; apply/negP => lt.
have [|w /eqP w0 kills] := @common_zero _ _ (map snd (filter (predC P) l ++ filter P l')).
  by rewrite size_map size_cat !size_filter; rewrite -[X in (_ < X)%N]sl -(count_predC P l) addnC ltn_add2r.
have kill x : (~~ P x && (x \in l)) || (P x && (x \in l')) -> w *m x.2 = 0.
  by move=> h; apply/kills/map_f; rewrite mem_cat !mem_filter.
pose term (x : C * 'cV_n) := e * (x.1 * `|(w *m x.2) 0 0| ^+ 2).
have term0 x : w *m x.2 = 0 -> term x = 0 by rewrite /term => ->; rewrite mxE normr0 expr0n !mulr0.
have ge x : x \in l -> 0 <= term x.
  move=> xl; case: (boolP (P x)) => Px; last by rewrite term0 // kill // Px xl.
  by rewrite /term mulrA mulr_ge0 ?exprn_ge0 // ltW.
have : \sum_(x <- l | x \in l) term x == 0.
  rewrite eq_le sumr_ge0 // andbT -big_seq -mulr_sumr -squares_at E squares_at mulr_sumr big_seq.
  rewrite -oppr_ge0 -sumrN; apply: sumr_ge0 => x xl; rewrite oppr_ge0.
  case: (boolP (P x)) => Px; first by rewrite -/(term x) term0 // kill // Px xl.
  by rewrite mulrA mulr_le0_ge0 ?exprn_ge0 // real_leNgt ?real ?real0.
rewrite psumr_eq0 // => /allP zero; apply/w0/basis => x xl; case: (boolP (P x)) => Px; last by rewrite kill // Px xl.
have := zero x xl; rewrite xl /= /term mulrA mulf_eq0 (gt_eqF Px) sqrf_eq0 normr_eq0 => /eqP h.
by apply/rowP => i; rewrite ord1 h mxE.
Qed.

End Spectral.

(* The list has so many positive numbers, negative numbers and zeros. *)
Definition signs (C : numDomainType) (roots : seq C) (pos neg zero : nat) :=
  [/\ count (fun x => 0 < x) roots = pos, count (fun x => x < 0) roots = neg & count (fun x => x == 0) roots = zero].
Definition inertia n (M : 'M[rat]_n) pos neg zero := forall (C : numClosedFieldType) (roots : seq C),
  char_poly (map_mx ratr M) = \prod_(x <- roots) ('X - x%:P) -> signs roots pos neg zero.

Lemma inertia_signature n (A : 'M[rat]_n) σ above below equal :
  A^T = A -> inertia (σ%:M - A) below above equal -> has_signature A σ above below equal.
Proof.
move=> sym h; split=> // C roots E; have [|<- <- <-] := h C [seq ratr σ - x | x <- roots]; last first.
  by rewrite !count_map; split; apply: eq_count => x; rewrite /= ?subr_lt0 ?subr_gt0 // subr_eq0 eq_sym.
have size_roots : size roots = n by have := size_char_poly (map_mx ratr A : 'M[C]_n); rewrite E size_prod_XsubC => -[].
pose flip := [rmorphism of comp_poly ((ratr σ : C)%:P - 'X)].
rewrite [LHS](_ : _ = (-1) ^+ n * flip (char_poly (map_mx ratr A))); last first.
  rewrite -det_map_mx -detZ; congr (\det _); apply/matrixP => i j;
      rewrite !mxE !rmorphB !rmorphMn /= comp_polyX comp_polyC.
  by rewrite mulN1r mulrnBl !opprB !addrA [_ + 'X *+ _]addrC.
rewrite E -size_roots big_map; elim: (roots) => [|x s IH]; first by rewrite !big_nil rmorph1 mulr1.
rewrite !big_cons rmorphM exprS mulrACA IH; congr (_ * _).
by rewrite mulN1r !rmorphB /= comp_polyX comp_polyC addrAC opprB.
Qed.

Lemma real_roots (C : numClosedFieldType) n (M : 'M[rat]_n) (a : C) :
  M^T = M -> root (char_poly (map_mx ratr M)) a -> a \is Num.real.
Proof.
move=> sym; rewrite -eigenvalue_root_char => /eigenvalueP[v E /square_gt0 pos].
have herm : map_mx conjC (map_mx ratr M)^T = map_mx ratr M :> 'M[C]_n.
  by rewrite map_trmx sym; apply/matrixP => i j; rewrite !mxE fmorph_rat.
have : v *m map_mx ratr M *m map_mx conjC v^T = v *m map_mx conjC (v *m map_mx ratr M)^T
    by rewrite adjointM herm mulmxA.
rewrite E linearZ map_mxZ -scalemxAl -scalemxAr => /matrixP/(_ 0 0); rewrite mxE [RHS]mxE CrealE.
by move/(mulIf (lt0r_neq0 pos)) => /= <-.
Qed.

Definition rational_squares n (l : seq (rat * 'cV[rat]_n)) := \sum_(x <- l) x.1 *: (x.2 *m x.2^T).

Theorem sylvester n (l : seq (rat * 'cV_n)) (above := count (fun x => 0 < x.1) l) (below :=
  count (fun x => x.1 < 0) l) :
  (above + below <= \rank (rational_squares l))%N -> inertia (rational_squares l) above below (n - (above + below)).
Proof.
move=> full C roots; rewrite -(mxrank_map [rmorphism of @ratr C]) /= in full; set M := map_mx _ _ in full *.
have real (x : rat) : (ratr x : C) \is Num.real by rewrite rpred_div ?realz.
pose l' := [seq (ratr x.1, map_mx ratr x.2) : C * 'cV[C]_n | x <- l].
have El' : M = squares l'.
  rewrite /M raddf_sum /squares big_map; apply: eq_bigr => x _; rewrite /= map_mxZ map_mxM; congr (_ *: (_ *m _)).
  by apply/matrixP => i j; rewrite !mxE conj_Creal.
have herm : map_mx conjC M^T = M.
  rewrite El' linear_sum raddf_sum /squares !big_map; apply: eq_bigr => x _.
  by rewrite /= linearZ map_mxZ /= adjointM adjointK conj_Creal.
have [U [s [UU UM]]] := spectral herm;
    have EM : M = map_mx conjC U^T *m (diag_mx s *m U) by rewrite -UM mulmxA (mulmx1C UU) mul1mx.
have s_real i : s 0 i \is Num.real.
  have Es : diag_mx s = U *m M *m map_mx conjC U^T by rewrite UM -mulmxA UU mulmx1.
  have /matrixP/(_ i i) : map_mx conjC (diag_mx s)^T = diag_mx s by rewrite Es !adjointM adjointK herm mulmxA.
  by rewrite !mxE eqxx CrealE => ->.
pose eigen := [seq (s 0 i, col i (map_mx conjC U^T)) | i <- index_enum [finType of 'I_n]].
have size_eigen : size eigen = n by rewrite size_map -[index_enum _]enumT size_enum_ord.
have Ee : squares eigen = squares l'.
  rewrite -El' [RHS]EM /squares big_map mul_diag_mx; apply/matrixP => i j; rewrite summxE mxE; apply: eq_bigr => k _.
  by rewrite !mxE big_ord1 !mxE conjCK mulrCA.
have -> : char_poly M = \prod_(x <- map fst eigen) ('X - x%:P).
  apply: (@mulfI _ 'X^n); rewrite ?monic_neq0 ?monicXn // EM char_poly_swap -mulmxA UU mulmx1 char_poly_trig
      ?diag_mx_is_trig //.
  by rewrite !big_map; congr (_ * _); apply: eq_bigr => i _; rewrite mxE eqxx.
move/same_roots/seq.permP => same; rewrite /signs -!same !(count_map fst).
have fewest e : e \is Num.real -> (count (fun x => 0 < e * x.1)%R eigen <= count (fun x => 0 < e * x.1)%R l')%N.
  move=> re; apply: fewest_squares => // [w zero | _ /mapP[x _ ->]]; last by rewrite rpredM ?real.
  rewrite -[w]mulmx1 -(mulmx1C UU) mulmxA (_ : w *m _ = 0) ?mul0mx //; apply/rowP => i.
  by have /rowP/(_ 0) := zero _ (map_f _ (mem_index_enum i)); rewrite /= colE mulmxA -colE mxE => ->; rewrite !mxE.
have pos : (count (preim fst (fun x => 0 < x)%R) eigen <= above)%N.
  by congr (_ <= _)%N: (fewest 1 (real1 _)); rewrite ?[count _ l']count_map; apply: eq_count => x /=;
      rewrite mul1r ?ltr0q.
have neg : (count (preim fst (fun x => x < 0)%R) eigen <= below)%N.
  by congr (_ <= _)%N: (fewest (-1) (rpredN1 _)); rewrite ?[count _ l']count_map; apply: eq_count => x /=;
      rewrite mulN1r oppr_gt0 ?ltrq0.
have := rank_squares eigen; rewrite Ee -El' => /(leq_trans full).
have := count_predC (preim fst (fun x => x == 0)) eigen; rewrite size_eigen.
have -> : count (predC (preim fst (fun x => x == 0))) eigen = count (fun x => x.1 != 0) eigen by [].
have -> : count (fun x => x.1 != 0) eigen =
    (count (preim fst (fun x => 0 < x)%R) eigen + count (preim fst (fun x => x < 0)%R) eigen)%N.
  by rewrite /eigen; elim: (index_enum _) => //= i r ->; rewrite addnACA; congr (_ + _)%N; case: real_ltgt0P (s_real i).
by move: pos neg; do 3!move: (count _ eigen) => ?; split; lia.
Qed.
