(* Section 10: the exact claims. *)
From mathcomp Require Import all_ssreflect all_algebra zify.
From wproof Require Import Statements Dialogues Challenges Span Claims Heights Images.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Exact.
Hypothesis enough : enough_primes.
Variable o : options.
Local Notation λ := (security o).

Lemma denominator_bound m n (e : expression m n) k value : well_formed e -> (0 < k)%N ->
  (denominator (stored e ++ value) <= 2 ^ bound e k value)%N.
Proof.
move=> wf k0; apply: leq_trans (denominators_le _) _; rewrite leq_exp2l // heights_cat boundE.
by have := stored_le e; have := weight_le wf k0; lia.
Qed.

Lemma images_sound m n (e : expression m n) k value check x : well_formed e -> (0 < k)%N ->
  low x (h_of e k + heights value) ->
  (forall p, prime p -> reduces (over_Q e) (modulo p e) -> all (has_image (GF p)) value ->
      shows λ (check p) (lost (GF p) x)) ->
  shows λ (images o e k value check) (x = 0).
Proof.
move=> wf k0 lx h; apply: at_primes_sound => //; [exact: denominator_bound | exact: lowW lx (leq_addr _ _) | ].
by move=> p pp /[!all_cat] /andP[/reduces_expression]; apply: h.
Qed.

Lemma images_complete m n (e : expression m n) k value check :
  well_formed e -> (0 < k)%N -> in_range (bound e k value) ->
  (forall p, prime p -> (2 ^ bits <= p)%N -> reduces (over_Q e) (modulo p e) -> all (has_image (GF p)) value ->
      accepts (check p)) ->
  accepts (images o e k value check).
Proof.
move=> wf k0 range h; apply: at_primes_complete => //; first exact: denominator_bound.
by move=> p pp large /[!all_cat] /andP[/reduces_expression]; apply: h.
Qed.

(* A matrix that is zero wherever the check passes is shown to be zero, if its numerators are low. *)
Lemma images_zero m n (e : expression m n) k value check r c (M : 'M[rat]_(r, c)) : well_formed e -> (0 < k)%N ->
  (forall i j, low (M i j) (h_of e k + heights value)) ->
  (forall p, prime p -> reduces (over_Q e) (modulo p e) -> all (has_image (GF p)) value ->
     shows λ (check p) (reduces M (0 : 'M['F_p]_(r, c)))) ->
  shows λ (images o e k value check) (M = 0).
Proof.
move=> wf k0 lM h; have [-> | /matrix0Pn[i [j /eqP nz]]] := eqVneq M 0; first exact: (ensuresT λ (images _ _ _ _ _)).
apply: ensuresW (images_sound wf k0 (lM i j) _) _ => // p pp red im;
    apply: ensuresW (h p pp red im) _ => _ [L -> /matrixP/(_ i j)].
by rewrite !mxE lostE => <-.
Qed.

Lemma own_prime_sound m n (e : expression m n) value check (P : Prop) :
  (forall p, reduces (over_Q e) (modulo p e) -> all (has_image (GF p)) value -> shows λ (check p) P) ->
  shows λ (at_own_prime (stored e ++ value) check) P.
Proof. by move=> h p [pp]; rewrite avoidsE // all_cat => /andP[/reduces_expression]; apply: h. Qed.

Lemma own_prime_complete m n (e : expression m n) value check r c (M : 'M[rat]_(r, c)) :
  (forall p, reduces (over_Q e) (modulo p e) -> all (has_image (GF p)) value ->
     (forall B : 'M['F_p]_(r, c), reduces M B -> \rank B = \rank M) -> accepts (check p)) ->
  accepts (at_own_prime (stored e ++ value) check).
Proof.
move=> h; have [p [pp av kept]] := good_prime (stored e ++ value) M; exists p; split=> //.
by move: av; rewrite avoidsE // all_cat => /andP[/reduces_expression red im]; apply: h.
Qed.

Lemma square_formed n (e : expression n.+1 n.+1) : well_formed e.
Proof. by rewrite /well_formed minnn orbT. Qed.

Theorem exact_det_sound n (e : expression n n) v : well_formed e -> shows λ (exact_det o e v) (\det (over_Q e) = v).
Proof.
move=> wf; apply: ensuresW (@images_sound _ _ _ _ _ _ (\det (over_Q e) - v) wf _ _ _) _ => //;
    last by move=> _ /subr0_eq.
  by rewrite /heights big_seq1; apply/low_difference/bounded_det/(expression_fits e).1.
move=> p _ [L -> ->] /andP[im _]; apply: ensuresW (det_sound _ _ _) _ => _.
by rewrite !det_map_mx -[v]/(fraction (Local im)) -rmorphB lostE rmorphB => ->; rewrite subrr.
Qed.

Theorem exact_det_complete n (e : expression n n) (v := \det (over_Q e)) :
  well_formed e -> in_range (bound e 1 [:: v]) ->
  (forall p, prime p -> (2 ^ bits <= p)%N -> can_precondition o (modulo p e)) -> accepts (exact_det o e v).
Proof.
move=> wf range can; apply: images_complete => // p pp large [L EQ Ep] _.
by have := det_complete (can p pp large); rewrite /v EQ Ep !det_map_mx.
Qed.

Lemma monic_image (F : fieldType) (H : {poly rat}) : H \is monic ->
  (map_poly ratr H : {poly F}) \is monic /\ deg (map_poly ratr H : {poly F}) = deg H.
Proof.
move/monicP => lead; have one : ratr (lead_coef H) = 1 :> F by rewrite lead (ratr_nat _ 1).
by rewrite /deg monicE lead_coef_map_id0 ?size_map_poly_id0 ?one ?oner_neq0 ?(ratr_nat _ 0).
Qed.

Lemma height_coef (H : {poly rat}) k : (height H`_k <= heights H)%N.
Proof. by case: (ltnP k (size H)) => [/(mem_nth 0)/height_le // | /(nth_default 0)->]. Qed.

Theorem exact_charpoly_sound n (e : expression n.+1 n.+1) H : H \is monic -> deg H = n.+1 ->
  shows λ (exact_charpoly o e H) (char_poly (over_Q e) = H).
Proof.
move=> mH dH; have [-> | ] := eqVneq (char_poly (over_Q e)) H; first exact: (ensuresT λ (exact_charpoly _ _ _)).
rewrite -subr_eq0 -lead_coef_eq0 lead_coefE; move: _.-1 => k /eqP nz.
apply: ensuresW (@images_sound _ _ _ _ _ _ (char_poly (over_Q e) - H)`_k (square_formed e) _ _ _) _ => //.
  rewrite coefB; apply: lowW (low_difference _ (bounded_char_poly k ((expression_fits e).1 (leqnn _)))) _.
  by rewrite leq_add2l height_coef.
move=> p _ [L -> ->] /reduces_poly[K EH EK]; have [mp dp] := monic_image (GF p) mH.
apply: ensuresW (charpoly_sound _ _ mp (etrans dp dH)) _ => _; rewrite EK {1}EH -!map_char_poly -rmorphB coef_map lostE.
by rewrite -coef_map rmorphB /= => ->; rewrite subrr coef0.
Qed.

Theorem exact_charpoly_complete n (e : expression n.+1 n.+1) (H := char_poly (over_Q e)) :
  in_range (bound e 1 H) -> in_range n.+1 ->
  (forall p a, prime p -> (2 ^ bits <= p)%N -> can_precondition o (a%:M - modulo p e)) ->
      accepts (exact_charpoly o e H).
Proof.
move=> range order can; apply: images_complete; rewrite ?square_formed // => p pp large [L EQ Ep] _.
have -> : map_poly ratr H = char_poly (modulo p e).
  by rewrite /H EQ Ep -!map_char_poly -map_poly_comp_id0 ?(ratr_nat _ 0).
apply: charpoly_complete; right; exists [finFieldType of 'F_p], [rmorphism of idfun]; split=> [|a].
  by rewrite card_Fp //; apply/(leq_trans _ large)/ltnW/(leq_ltn_trans _ order); rewrite leq_mul.
by rewrite map_mx_id //; apply: can.
Qed.

(* A rank is at most r if it is so at each challenge prime. *)
Lemma images_rank m n (e : expression m n) value check r : well_formed e ->
  (forall p, shows λ (check p) (\rank (modulo p e) <= r)%N) ->
      shows λ (images o e 1 value check) (\rank (over_Q e) <= r)%N.
Proof.
move=> wf h; have [_ | lt] := leqP (\rank (over_Q e)) r; first exact: (ensuresT λ (images _ _ _ _ _)).
have [x [/eqP x0 /(_ _ (@expression_minors _ _ e)) lx kept]] := rank_witness (over_Q e).
apply: ensuresW (images_sound wf _ (lowW lx (leq_addr _ _)) _) _ => // p _ red _.
by apply: ensuresW (h p) _ => _ le; apply: kept red (leq_ltn_trans le lt).
Qed.

Lemma own_rank_sound m n (e : expression m n) value r :
  shows λ (at_own_prime (stored e ++ value) (fun p => span λ (modulo p e) r (0 < r)%N false)) (r <= \rank (over_Q e))%N.
Proof.
by apply: own_prime_sound => p /rank_drops le _; apply: ensuresW (at_least_sound _ _ _) _ => _ /leq_trans; apply.
Qed.

Lemma own_rank_complete m n (e : expression m n) value r : (r <= \rank (over_Q e))%N ->
  accepts (at_own_prime (stored e ++ value) (fun p => span λ (modulo p e) r (0 < r)%N false)).
Proof.
by move=> le; apply: (own_prime_complete (M := over_Q e)) => p red _ /(_ _ red) E; apply: at_least_complete; rewrite E.
Qed.

Theorem exact_rank_sound n1 n2 (e : expression n1 n2) r :
  well_formed e -> shows λ (exact_rank o e r) (\rank (over_Q e) = r).
Proof.
move=> wf; rewrite /exact_rank -[X in at_own_prime X]cats0;
    move: (if scheme_of o is Elimination then _ else _) => by_pivots.
apply: (@ensures_bind _ _ _ _ _ (fun=> r <= \rank (over_Q e))%N) => [|_ ge].
  case: by_pivots; last exact: own_rank_sound.
  by apply: own_prime_sound => p /rank_drops le _; apply: ensuresW (@eliminate_sound _ _ _ _ _ _) _ => _ <-.
apply: ensuresW (shows_when (fun _ => @images_rank _ _ e _ _ r wf _)) _ => [_ p | _].
  case: by_pivots; last by apply: ensuresW (span_sound _ _ _ _ _) _ => _ [_]; apply.
  by move=> r' le; apply: ensuresW (@eliminate_sound _ _ _ _ _ _) _ => _ ->.
by have := rank_leq_row (over_Q e); have := rank_leq_col (over_Q e); lia.
Qed.

Theorem exact_rank_complete n1 n2 (e : expression n1 n2) (r := \rank (over_Q e)) :
  well_formed e -> in_range (bound e 1 [:: r%:R]) -> accepts (exact_rank o e r).
Proof.
move=> wf range; rewrite /exact_rank -[X in at_own_prime X]cats0;
    move: (if scheme_of o is Elimination then _ else _) => by_pivots.
apply: (@reaches_bind _ _ _ _ (fun=> True)) => [|_ _].
  case: by_pivots; last exact: own_rank_complete.
  by apply: (own_prime_complete (M := over_Q e)) => p red _ /(_ _ red); rewrite -/r => <-; apply: eliminate_complete.
apply: accepts_when => _; apply: images_complete => // p _ _ /rank_drops le _.
case: by_pivots; last by apply: span_complete => //; apply: rank_leq_col.
by exists (\rank (modulo p e)); split=> //; apply: eliminate_complete.
Qed.

Lemma reduces_product (F : fieldType) m n k cols (kept : 'I_n -> 'I_cols) (A : 'M_(m, n)) (B : 'M[F]_(m, n)) (N :
  'M_(cols, k)) :
  reduces A B -> all (has_image F) (entries N) -> reduces (A *m rowsub kept N) (B *m map_mx ratr (rowsub kept N)).
Proof.
case=> L -> -> /reduces_entries[K EN EK]; exists (L *m rowsub kept K).
  by rewrite map_mxM map_mxsub -EN.
by rewrite map_mxM !map_mxsub EK.
Qed.

Lemma reduces0 (F : fieldType) m n (B : 'M[F]_(m, n)) : reduces 0 B -> B = 0.
Proof. by move/rank_drops; rewrite mxrank0 leqn0 mxrank_eq0 => /eqP. Qed.

Theorem exact_kernel_sound n1 n2 cols k (e : expression n1 n2) kept (N : 'M_(cols, k)) :
  well_formed e -> injective kept ->
  shows λ (exact_kernel o e kept N) ((cols - k <= \rank (over_Q e))%N /\ over_Q e *m rowsub kept N = 0).
Proof.
move=> wf inj; apply: ensures_bind (@own_rank_sound _ _ _ _ _) _ => _ ge.
apply: ensuresW (@images_zero _ _ _ _ _ _ _ _ (over_Q e *m rowsub kept N) wf _ _ _) _ => // [i j | p _ red im].
  by rewrite mxE; apply/bounded_low/(bounded_product _ wf); apply: fit_sub (fit_column N j) inj _ => l; rewrite mxE.
by apply: ensuresW (annihilated_sound _ _ _) _ => _ <-; apply: reduces_product.
Qed.

Theorem exact_kernel_complete n1 n2 cols k (e : expression n1 n2) kept (N : 'M_(cols, k)) :
  well_formed e -> in_range (bound e 1 (entries N)) -> (cols - k <= \rank (over_Q e))%N ->
      over_Q e *m rowsub kept N = 0 ->
  accepts (exact_kernel o e kept N).
Proof.
move=> wf range ge AN; apply: reaches_bind (own_rank_complete _ ge) _ => _ _.
by apply: images_complete => // p _ _ red im; apply/annihilated_complete/reduces0; rewrite -AN; apply: reduces_product.
Qed.

Lemma reduces_horner (F : fieldType) n (A : 'M_n.+1) (B : 'M[F]_n.+1) (H : {poly rat}) :
  reduces A B -> all (has_image F) H -> reduces (horner_mx A H) (horner_mx B (map_poly ratr H)).
Proof. by case=> L -> -> /reduces_poly[K EH ->]; exists (horner_mx L K); rewrite map_horner_mx -?EH. Qed.

Theorem exact_minpoly_sound n (e : expression n.+1 n.+1) H : H \is monic -> (0 < deg H <= n.+1)%N ->
  shows λ (exact_minpoly o e H) (mxminpoly (over_Q e) = H).
Proof.
move=> mH /andP[d0 dH]; apply: (@ensures_bind _ _ _ _ _ (fun=> deg H <= deg (mxminpoly (over_Q e)))%N) => [|_ ge].
  apply: own_prime_sound => p red _; have [mp dp] := monic_image (GF p) mH.
  apply: ensuresW (lower_sound _ _ mp) _ => _ [+ _]; rewrite dp !degree_powers => /leq_trans; apply.
  exact/rank_drops/reduces_powers.
apply: ensuresW (images_zero (square_formed e) d0 (fun i j => low_polynomial e i j dH) _) _ => [p _ red im | _].
  by apply: ensuresW (upper_sound _ _ _) _ => _ <-; apply: reduces_horner.
exact: least_annihilator.
Qed.

Theorem exact_minpoly_complete n (e : expression n.+1 n.+1) (H := mxminpoly (over_Q e)) :
  in_range (bound e (deg H) H) -> accepts (exact_minpoly o e H).
Proof.
have mH : H \is monic := mxminpoly_monic _.
have kills p : reduces (over_Q e) (modulo p e) -> all (has_image (GF p)) H ->
    horner_mx (modulo p e) (map_poly ratr H) = 0.
  by move=> red im; apply: reduces0; rewrite -(mx_root_minpoly (over_Q e)); apply: reduces_horner.
move=> range; apply: (@reaches_bind _ _ _ _ (fun=> True)) => [|_ _].
  apply: (own_prime_complete (M := powers_mx (over_Q e) (deg H))) => p red im /(_ _ (reduces_powers _ red)) E.
  have [mp dp] := monic_image (GF p) mH; apply: lower_complete (mp) _.
  by rewrite (least_annihilator mp) ?kills // dp degree_powers E -degree_powers.
apply: (images_complete (square_formed e) _ range) => [|p _ _ red im]; last exact/upper_complete/kills.
by rewrite /deg size_mxminpoly mxminpoly_nonconstant.
Qed.

End Exact.
