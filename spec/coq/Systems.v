(* Sections 9.7 and 10.2: a solution, that there is none, and a few numbers of every solution. *)
From mathcomp Require Import all_ssreflect all_algebra zify.
From wproof Require Import Statements Dialogues Part Span Claims Heights Images Exact.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section OverAField.
Variable F : fieldType.

Lemma border_rows m n m' n' (A : 'M[F]_(m, n)) (V : 'M_(m, n')) (W : 'M_(m', n)) C :
  (\rank (block_mx A V W C) <= \rank A)%N -> exists Z, Z *m A = W /\ Z *m V = C.
Proof.
move=> le; have sub : (row_mx A V <= block_mx A V W C)%MS by rewrite -addsmxE addsmxSl.
have : (block_mx A V W C <= row_mx A V)%MS.
  rewrite -(geq_leqif (mxrank_leqif_sup sub)) (leq_trans le) //.
  by rewrite -{1}(row_mxKl A V) -[row_mx A V in X in (X <= _)%N]mulmx1 -mulmx_lsub mxrankM_maxl.
by rewrite col_mx_sub => /andP[_ /submxP[Z]]; rewrite mul_mx_row => /eq_row_mx[-> ->]; exists Z.
Qed.

(* The three equations say that the bordered matrix has the rank of A. *)
Lemma borderedP m n m' n' (A : 'M[F]_(m, n)) (V : 'M_(m, n')) (U : 'M_(n, m')) C :
  (\rank (block_mx A V U^T C) <= \rank A)%N <-> exists X Z, [/\ A *m X = V, A^T *m Z = U & U^T *m X = C].
Proof.
split=> [le | [X [Z [<- <- <-]]]].
  have [Z [ZA ZV]] := border_rows le; move: le; rewrite -mxrank_tr -(mxrank_tr A) tr_block_mx => /border_rows[X [XA _]].
  have AX : A *m X^T = V by rewrite -[V]trmxK -XA trmx_mul trmxK.
  by exists X^T, Z^T; rewrite -trmx_mul ZA trmxK -ZA -mulmxA AX.
have -> : block_mx A (A *m X) (A^T *m Z)^T ((A^T *m Z)^T *m X) = col_mx 1%:M Z^T *m A *m row_mx 1%:M X.
  by rewrite mul_col_mx mul_col_row mul1mx !mulmx1 trmx_mul trmxK.
exact: leq_trans (mxrankM_maxl _ _) (mxrankM_maxr _ _).
Qed.

Variables (n1 n2 s : nat) (A : 'M[F]_(n1, n2)) (V : 'M[F]_(n1, s)).

Lemma solvableP : leq (\rank (block_mx A V (0 : 'M_(n2, 0))^T 0)) (\rank A) <-> solvable A V.
Proof.
split=> [/borderedP[X [_ [AX _ _]]] | [X AX]]; first by exists X.
by apply/borderedP; exists X, 0; rewrite mulmx0 trmx0 mul0mx.
Qed.

Lemma equations_determine s' (U : 'M_(n2, s')) C X Z :
  [/\ A *m X = V, A^T *m Z = U & U^T *m X = C] -> determines A V U C.
Proof. by case=> AX <- <-; split=> [|X' AX']; [exists X | rewrite trmx_mul trmxK -!mulmxA AX AX']. Qed.

Theorem projection_sound λ s' (U : 'M_(n2, s')) C : shows λ (projection A V U C) (determines A V U C).
Proof. exact: equations_determine. Qed.

Theorem projection_complete s' (U : 'M_(n2, s')) X :
  A *m X = V -> solvable A^T U -> accepts (projection A V U (U^T *m X)).
Proof. by move=> AX [Z AZ]; exists X, Z. Qed.

Theorem no_solution_sound λ : shows λ (no_solution A V) (~ solvable A V).
Proof. by move=> y [yA /eqP yV] [X AX]; apply: yV; rewrite -AX mulmxA yA mul0mx. Qed.

Theorem no_solution_complete : ~ solvable A V -> accepts (no_solution A V).
Proof.
move=> no; have /matrix0Pn[i [j nz]] : V^T *m cokermx A^T != 0.
  by rewrite -submxE; apply/submxP => -[X E]; apply: no; exists X^T; rewrite -[V]trmxK E trmx_mul trmxK.
exists (col j (cokermx A^T)); split=> //; split.
  by apply: trmx_inj; rewrite trmx_mul trmxK colE mulmxA mulmx_coker mul0mx trmx0.
by rewrite -trmx_eq0 trmx_mul trmxK colE mulmxA -colE; apply/matrix0Pn; exists i, 0; rewrite mxE.
Qed.

Lemma dependentP : (\rank A < n2)%N <-> exists x : 'cV_n2, x != 0 /\ A *m x = 0.
Proof.
rewrite -mxrank_tr -subn_gt0 -mxrank_ker lt0n mxrank_eq0; split=> [/rowV0Pn[v /sub_kermxP E v0] | [x [x0 E]]].
  by exists v^T; rewrite trmx_eq0 -[A]trmxK -trmx_mul E trmx0.
by apply/rowV0Pn; exists x^T; rewrite ?trmx_eq0 // sub_kermx -trmx_mul E trmx0.
Qed.

Lemma solution_sound λ C unique cols : (n2 <= cols)%N ->
  shows λ (solution A V C unique cols) (A *m C = V /\ (~~ unique -> \rank A < cols)%N).
Proof.
move=> le AC; case: unique; first by [].
rewrite [~~ _ && _]/=; have [many | lt] := leqP cols (minn n1 n2).
  move=> x h.
  by split=> // _; apply: leq_trans le; apply/dependentP; exists x.
by split=> // _; apply: leq_ltn_trans lt; rewrite leq_min rank_leq_row rank_leq_col.
Qed.

Lemma solution_complete C unique cols :
  A *m C = V -> (~~ unique -> \rank A < cols)%N -> accepts (solution A V C unique cols).
Proof.
move=> AC lt; split=> //; apply: accepts_when => /andP[/lt {}lt /[!leq_min] /andP[_ le]].
by have /dependentP[x h] := leq_trans lt le; exists x.
Qed.

Theorem part_system m1 m2 (f : 'I_m1 -> 'I_n1) (g : 'I_m2 -> 'I_n2) X : is_part f g A -> is_part f id V ->
  A *m X = V <-> mxsub f g A *m rowsub g X = rowsub f V.
Proof.
move=> part [inj _ all]; have EV : (keep F f)^T *m rowsub f V = V by apply: rows_kept => // i j /all[].
rewrite {1}(from_part part) -!mulmxA -rowsubE -{1}EV; split=> [|-> //].
by move/(congr1 (mulmx (keep F f))); rewrite !(mulmxA (keep F f)) keepK // !mul1mx.
Qed.

End OverAField.

Section OverAFiniteField.
Variables (o : options) (F : finFieldType) (n1 n2 k : nat) (A : 'M[F]_(n1, n2)) (V : 'M[F]_(n1, k)).

Theorem solve_sound C unique cols :
  (n2 <= cols)%N -> shows (security o) (solve o A V C unique cols) (solves A V C unique cols).
Proof.
move=> le; apply: ensures_bind (shows_when (fun _ => at_least_sound o A cols)) _ => _ ge.
by apply: ensuresW (@solution_sound _ _ _ _ A V _ C unique _ le) _ => _ [AC lt]; split=> //; move: ge lt; case: unique;
    lia.
Qed.

Theorem solve_complete C unique cols : solves A V C unique cols -> accepts (solve o A V C unique cols).
Proof.
case=> AC ->; apply: reaches_bind (accepts_when (at_least_complete o (r := cols))) _ => _ _.
by apply: solution_complete; rewrite // ltnNge.
Qed.

End OverAFiniteField.

(* The matrix M of section 10.2. *)
Lemma bordered_minors m n k l (e : expression m n) (V : 'M_(m, k)) (U : 'M_(n, l)) (N : 'M_(l, k)) c a b :
  bounded_minors (block_mx (over_Q e) (col b V) (col a U)^T (c * N a b)%:M)
    (h_of e 1 + heights (entries U ++ entries V ++ entries N ++ [:: c])).
Proof.
have column r s (W : 'M_(r, s)) j : fits (col j W) (heights (entries W)) /\ fits (col j W)^T (heights (entries W)).
  rewrite tr_col -{2}heights_tr colEsub rowEsub.
  by split; apply: fits_sub (fits_entries _) _ _ => // x y _; rewrite [x]ord1 [y]ord1.
have corner : fits ((c * N a b)%:M : 'M_1) (heights (entries N ++ [:: c])).
  exists (fun=> height (N a b) + height c)%N => [i | ]; last first.
    by rewrite big_ord1 heights_cat leq_add ?height_le ?mem_entries ?mem_head.
  have int (x : rat) : (denq x)%:~R * x = (numq x)%:~R by rewrite numqE mulrC.
  have E j : (denq c * denq (N a b))%:~R * ((c * N a b)%:M : 'M_1) i j = (numq c * numq (N a b))%:~R.
    by rewrite !ord1 mxE !intrM mulrACA !int.
  exists (denq c * denq (N a b))%:~R; first by split=> [||j]; rewrite ?E ?rpred_int // ltr0z mulr_gt0.
  rewrite /mass big_ord1 E -intr_norm -abszE -(absz_denq c) -(absz_denq (N a b)) -PoszM -natrD -natrX ler_nat abszM
      expnD.
  apply: leq_trans (leq_mul (heightP (N a b)).1 (heightP c).1).
  by do 4!move: (absz _) => ?; lia.
have [rows cols] := expression_fits e; apply: fits_minors; rewrite heights_cat (heights_cat (entries V)).
have [fV fV'] := column _ _ V b; have [fU fU'] := column _ _ U a.
case/orP: (leq_total m n) => [/rows | /cols] fA; [left | right].
  by rewrite [(heights (entries U) + _)%N]addnCA addnA; apply: fits_col; apply: fits_row.
by rewrite tr_block_mx trmxK tr_scalar_mx addnA; apply: fits_col; apply: fits_row.
Qed.

Lemma by_columns (F : fieldType) n1 n2 k l (A : 'M[F]_(n1, n2)) (V : 'M_(n1, k.+1)) (U : 'M_(n2, l.+1)) (C :
  'M_(l.+1, k.+1)) :
  (forall a b, determines A (col b V) (col a U) (C a b)%:M) -> determines A V U C.
Proof.
move=> h; split=> [|X AX].
  have /fin_all_exists[x E] b := (h 0 b).1; exists (\matrix_(i, b) x b i 0); apply/matrixP => i b.
  by have /colP/(_ i) := E b; rewrite !mxE => <-; apply: eq_bigr => j _; rewrite mxE.
apply/matrixP => a b; have [_ /(_ (col b X))] :=
    h a b; rewrite [X in A *m X]colE mulmxA AX -colE => /(_ erefl)/matrixP/(_ 0 0).
by rewrite !mxE mulr1n => <-; apply: eq_bigr => j _; rewrite !mxE.
Qed.

Lemma large_prime_has_images s : exists limit, forall p, (limit < p)%N -> prime p -> all (has_image (GF p)) s.
Proof.
exists (\max_(y <- s) `|denq y|)%N => p lt pp; rewrite -avoidsE //; apply/allP => y ys; rewrite gtnNdvd ?absz_gt0 //.
by apply: leq_ltn_trans lt; rewrite (big_rem y) //= leq_maxl.
Qed.

Lemma most_primes s m n (M : 'M[rat]_(m, n)) check :
  (forall p, all (has_image (GF p)) s -> (forall B : 'M['F_p]_(m, n), reduces M B -> (\rank M <= \rank B)%N) ->
      accepts (check p)) ->
  at_most_primes check.
Proof.
move=> h; have [x [x0 _ kept]] := rank_witness M; have [limit im] := large_prime_has_images s.
exists (maxn limit `|numq x|) => p /[!gtn_max] /andP[/im {}im lt] pp; apply: h (im pp) _ => B MB.
by rewrite leqNgt; apply/negP => /(kept _ _ MB); rewrite /lost int_in_GF // gtnNdvd // absz_gt0 numq_eq0.
Qed.

Lemma scaled_has_image (F : fieldType) m n (N : 'M_(m, n)) c :
  all (has_image F) (entries N ++ [:: c]) -> all (has_image F) (entries (c *: N)).
Proof.
rewrite all_cat /= andbT => /andP[/allP im ic]; apply/allP => _ /codomP[x ->]; rewrite mxE.
by have [_ []] := image_ring ic (im _ (mem_entries N x.1 x.2)).
Qed.

Section Exact.
Hypothesis enough : enough_primes.
Variables (o : options) (n1 n2 : nat) (e : expression n1 n2).
Local Notation λ := (security o).
Local Notation A := (over_Q e).

Lemma reduces_residual (F : fieldType) (B : 'M[F]_(n1, n2)) k (V : 'M_(n1, k)) N c :
  reduces A B -> all (has_image F) (entries V ++ entries N ++ [:: c]) ->
  reduces (A *m (c *: N) - V) (B *m map_mx ratr (c *: N) - map_mx ratr V).
Proof.
case=> L -> -> /[1!all_cat] /andP[/reduces_entries[V' EV ->] /scaled_has_image/reduces_entries[X' EX ->]].
by exists (L *m X' - V'); rewrite map_mxB map_mxM -?EV -?EX.
Qed.

Theorem exact_solve_sound k (V : 'M_(n1, k)) N d unique cols : well_formed e -> (n2 <= cols)%N ->
  shows λ (exact_solve o e V N d unique cols) (solves A V (d^-1 *: N) unique cols).
Proof.
move=> wf le; apply: ensures_bind (shows_when (fun _ => @own_rank_sound o _ _ e _ cols)) _ => _ ge.
have step p := @solution_sound _ _ _ _ (modulo p e) (map_mx ratr V) λ (map_mx ratr (d^-1 *: N)) unique _ le.
have [right | wrong] := eqVneq unique (cols <= \rank A)%N; last first.
  have /andP[many full] : ~~ unique && (cols <= \rank A)%N by case: (unique) (cols <= _)%N ge wrong => -[] // /(_ isT).
  have [x [/eqP x0 /(_ _ (@expression_minors _ _ e)) lx kept]] := rank_witness A.
  apply: ensuresW (images_sound enough wf _ (lowW lx (leq_addr _ _)) _) _ => // p _ red _.
  by apply: ensuresW (step p) _ => _ [_ /(_ many) lt]; apply: kept red (leq_trans lt full).
apply: ensuresW (@images_zero enough _ _ _ _ _ _ _ _ _ (A *m (d^-1 *: N) - V) wf _ _ _) _
    => // [i j | p _ red im | _ /subr0_eq //].
  rewrite -scalemxAr 3!mxE [X in _ + X]mxE mulrC.
  apply: lowW (low_difference _ (bounded_mul _ (bounded_product _ wf (fit_column N j)))) _.
  have := height_le (mem_entries V i j); have := height_le (mem_head d^-1 [::]); rewrite !heights_cat.
  by move: (height (V i j)) (height d^-1) (heights [:: _]) => a b c; lia.
by apply: ensuresW (step p) _ => _ [E _]; have := reduces_residual red im; rewrite E subrr.
Qed.

Theorem exact_solve_complete k (V : 'M_(n1, k)) N d unique cols : well_formed e ->
  in_range (bound e 1 (entries V ++ entries N ++ [:: d^-1])) -> solves A V (d^-1 *: N) unique cols ->
  accepts (exact_solve o e V N d unique cols).
Proof.
move=> wf range [AX ->]; apply: reaches_bind (accepts_when (@own_rank_complete o _ _ e _ cols)) _ => _ _.
apply: images_complete => // p _ _ red im; apply: solution_complete; last by rewrite -ltnNge;
    apply/leq_ltn_trans/rank_drops.
by apply/subr0_eq/reduces0; have := reduces_residual red im; rewrite AX subrr.
Qed.

Lemma reduces_augmented (F : fieldType) (B : 'M[F]_(n1, n2)) k (V : 'M_(n1, k)) :
  reduces A B -> all (has_image F) (entries V) ->
  reduces (block_mx A V (0 : 'M_(n2, 0))^T 0) (block_mx B (map_mx ratr V) (0 : 'M_(n2, 0))^T 0).
Proof. by move=> red /reduces_entries rV; apply: reduces_block => //; exists 0; rewrite ?trmx0 map_mx0. Qed.

Theorem exact_no_solution_sound k (V : 'M_(n1, k)) of_U :
  well_formed e -> shows λ (exact_no_solution o e V of_U) (~ solvable A V).
Proof.
move=> wf; have [x [/eqP x0 /(_ _ (@expression_minors _ _ e)) lx kept]] := rank_witness A.
have [le | lt] := leqP (\rank (block_mx A V (0 : 'M_(n2, 0))^T 0)) (\rank A); last first.
  by apply: (ensuresT λ (exact_no_solution _ _ _ _)) => _ /solvableP; rewrite leqNgt lt.
apply: ensuresW (images_sound enough wf _ (lowW lx (leq_addr _ _)) _) _ => // p _ red /[!all_cat] /andP[_ im].
refine (ensuresW (@no_solution_sound _ _ _ _ _ _ λ) _) => _ no; apply: (kept _ _ red); rewrite ltnNge; apply/negP => ge.
by apply/no/solvableP; apply: leq_trans (rank_drops (reduces_augmented red im)) (leq_trans le ge).
Qed.

Theorem exact_no_solution_complete k (V : 'M_(n1, k)) :
  ~ solvable A V -> at_most_primes (fun p => no_solution (modulo p e) (map_mx ratr V)).
Proof.
move=> no; apply: (@most_primes (stored e ++ entries V) _ _ (block_mx A V (0 : 'M_(n2, 0))^T 0)) => p.
rewrite all_cat => /andP[/reduces_expression red im] kept; apply: no_solution_complete => /solvableP le.
by apply/no/solvableP; apply: leq_trans (kept _ (reduces_augmented red im)) (leq_trans le (rank_drops red)).
Qed.

Theorem exact_projection_sound k l (V : 'M_(n1, k.+1)) (U : 'M_(n2, l.+1)) N d : well_formed e ->
  shows λ (exact_projection o e V U N d) (determines A V U (d^-1 *: N)).
Proof.
move=> wf; set C := d^-1 *: N; pose M (x : 'I__ * 'I__) := block_mx A (col x.2 V) (col x.1 U)^T (C x.1 x.2)%:M.
case: (pickP (fun x => \rank A < \rank (M x))%N) => [[a b] lt | all]; last first.
  apply: (ensuresT λ (exact_projection _ _ _ _ _ _)) => _; apply: by_columns => a b.
  by have /negbT := all (a, b); rewrite -leqNgt => /borderedP[X [Z /equations_determine]].
have [x [/eqP x0 lx kept]] := rank_witness (M (a, b)); rewrite /M /= {1}mxE in lx.
apply: ensuresW (images_sound enough wf _ (lx _ (@bordered_minors _ _ _ _ e V U N _ a b)) _) _ => // p _ red.
rewrite 2!all_cat => /and3P[/reduces_entries[U' EU EU'] /reduces_entries[V' EV EV']
    /scaled_has_image/reduces_entries[C' EC EC']].
move=> X Z [AX AZ UX]; pose V1 := col b (map_mx ratr V : 'M['F_p]__); pose U1 := col a (map_mx ratr U : 'M['F_p]__).
apply: (kept _ (block_mx (modulo p e) V1 U1^T (map_mx ratr C a b)%:M)).
  apply: reduces_block red _ (reduces_tr _) _; [exists (col b V') | exists (col a U') | exists (C' a b)%:M];
    by rewrite /= ?map_col ?map_scalar_mx -?EU -?EV -?EU' -?EV' // ?EC' /C ?EC !mxE.
apply/(leq_ltn_trans _ lt)/(leq_trans _ (rank_drops red))/borderedP; exists (col b X), (col a Z).
split; [by rewrite colE mulmxA AX -colE | by rewrite colE mulmxA AZ -colE | ].
by apply/rowP => i; rewrite ord1 -UX !mxE mulr1n; apply: eq_bigr => j _; rewrite !mxE.
Qed.

Theorem exact_projection_complete k l (V : 'M_(n1, k)) (U : 'M_(n2, l)) X : A *m X = V -> solvable A^T U ->
  at_most_primes (fun p => projection (modulo p e) (map_mx ratr V) (map_mx ratr U) (map_mx ratr (U^T *m X))).
Proof.
move=> AX [Z AZ]; set C := U^T *m X; apply: (@most_primes (stored e ++ entries V ++ entries U ++ entries C) _ _ A) => p.
rewrite !all_cat => /and4P[/reduces_expression red /reduces_entries rV /reduces_entries/reduces_tr rU /reduces_entries
    rC] kept.
have le : (\rank (block_mx A V U^T C) <= \rank A)%N by apply/borderedP; exists X, Z.
have /borderedP[X' [Z' eqs]] := leq_trans (rank_drops (reduces_block red rV rU rC)) (leq_trans le (kept _ red)).
by exists X', Z'.
Qed.

End Exact.
