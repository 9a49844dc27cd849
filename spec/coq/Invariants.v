(* Section 10.4: what generators, determinants and ranks say about the invariant factors. *)
From mathcomp Require Import all_ssreflect all_fingroup all_algebra zify.
From wproof Require Import Statements Images.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory Num.Theory Order.Theory.

(** Lists of factors are compared one prime at a time. *)

Definition powers l (ds : seq nat) := [seq e <- map (logn l) ds | 0 < e].

Lemma chain_gt0 ds : chain ds -> 0 < \prod_(d <- ds) d.
Proof. by case/andP=> /allP pos _; rewrite big_seq prodn_cond_gt0. Qed.

Lemma sum_powers l ds : all (leq 1) ds -> sumn (powers l ds) = logn l (\prod_(d <- ds) d).
Proof.
rewrite /powers; elim: ds => [|d ds IH /= /andP[d0 pos]]; first by rewrite big_nil logn1.
rewrite big_cons lognM -?IH //; first by case: (logn l d).
by rewrite big_seq prodn_cond_gt0 //; apply/allP.
Qed.

Lemma same_powers ds ts : chain ds -> chain ts -> size ds = size ts ->
  (forall l, prime l -> perm_eq (powers l ds) (powers l ts)) -> ds = ts.
Proof.
move=> cd ct len same; have sorted l s : chain s -> sorted leq (map (logn l) s).
  case/andP=> pos; apply: (homo_sorted_in (P := leq 1)) pos => a b _; exact: dvdn_leq_log.
have E l : map (logn l) ds = map (logn l) ts.
  have [pl | /negPf np] := boolP (prime l); last first.
    by rewrite !(@eq_map _ _ (logn l) (fun=> 0)) => [|d|d]; rewrite /logn ?np //;
        elim: (ds) (ts) len => [|? ? IH] [|? ?] //= [/IH->].
  apply: (sorted_eq leq_trans anti_leq); rewrite ?sorted //.
  have zero s : [seq e <- map (logn l) s | predC (leq 1) e] = nseq (size s - size (powers l s)) 0.
    rewrite -(size_map (logn l) s) -(count_predC (leq 1)) size_filter addKn -size_filter.
    by apply/all_pred1P; rewrite all_filter; apply/allP => -[].
  rewrite -(perm_filterC (leq 1)) perm_sym -(perm_filterC (leq 1)) perm_sym !zero len (perm_size (same l pl)).
  by rewrite perm_cat2r; apply: same.
apply: (@eq_from_nth _ 1) => // i lt; have lt' := lt; rewrite len in lt'.
apply: eqn_from_log => [||l]; [exact/(all_nthP 1 (andP cd).1) | exact/(all_nthP 1 (andP ct).1) | ].
by rewrite -!(nth_map 1 0 (logn l)) // E.
Qed.

Lemma moduli_of_rcons ds d w : moduli_of (rcons ds d) w = [seq m <- rcons ds (d %/ w) | 1 < m].
Proof. by rewrite /moduli_of size_rcons last_rcons -[rcons ds d]cats1 take_size_cat. Qed.

(* The claimed factors ds are the true ones ts, if G′ is a summand and no room is left for more. *)
Theorem same_factors ds ts w : chain ds -> chain ts -> size ds = size ts ->
  w %| last 1 ds -> coprime w ((\prod_(d <- ds) d) %/ w) ->
  (forall l e, prime l -> 0 < e -> count (fun m => logn l m == e) (moduli_of ds w) <= count (fun t
      => logn l t == e) ts) ->
  \prod_(t <- ts) t %| \prod_(d <- ds) d ->
  (forall l, prime l -> l %| w -> \prod_(t <- ts) t = \prod_(d <- ds) d /\ count (dvdn l) ts <= 1) -> ds = ts.
Proof.
case/lastP: ds => [_ _ /esym/size0nil // | ds d cd ct len];
    rewrite last_rcons moduli_of_rcons => wd co summand order tail.
have [pd pt] := ((andP cd).1, (andP ct).1); have d0 : 0 < d by move: pd; rewrite all_rcons => /andP[].
have w0 := dvdn_gt0 d0 wd; apply: same_powers => // l pl.
have size_powers s : size (powers l s) <= count (dvdn l) s.
  by rewrite size_filter count_map; apply: sub_count => x /=; rewrite logn_gt0 mem_primes => /and3P[].
have [lw | lw] := boolP (l %| w).
  have [E few] := tail l pl lw; have : sumn (powers l (rcons ds d)) = sumn (powers l ts) by rewrite !sum_powers // E.
  have : size (powers l (rcons ds d)) <= 1.
    apply: leq_trans (size_powers _) _; rewrite -cats1 count_cat /= (_ : count _ ds = 0) ?leq_b1 ?addn0 ?leq_b1 //.
    apply/eqP; rewrite -leqn0 leqNgt -has_count; move: (coprime_dvdl lw co); rewrite prime_coprime //;
        apply: contra => /hasP[x xs lx].
    by rewrite -cats1 big_cat big_seq1 /= -muln_divA // (big_rem x) //= !dvdn_mulr.
  have := leq_trans (size_powers ts) few; have := filter_all (leq 1) (map (logn l) ts).
  have := filter_all (leq 1) (map (logn l) (rcons ds d)); rewrite -!/(powers _ _).
  by case: (powers l _) => [|[|a] [|? ?]] //; case: (powers l _) => [|[|b] [|? ?]] //= _ _ _ _; rewrite !addn0 => ->.
have /count_subseqP[s /perm_to_subseq[rest Erest] Es] : forall e,
    count_mem e (powers l (rcons ds d)) <= count_mem e (powers l ts).
  case=> [|e]; first by rewrite count_filter (@eq_count _ _ pred0) ?count_pred0 // => -[].
  have plain t : count_mem e.+1 (powers l t) = count (fun m => logn l m == e.+1) t.
    by rewrite count_filter count_map; apply: eq_count => m /=; case: (logn l m) => // ?; rewrite andbT.
  rewrite !plain; apply: leq_trans (summand l e.+1 pl isT); rewrite count_filter.
  rewrite [X in _ <= X](@eq_count _ _ (fun m => logn l m == e.+1)) => [|[|[|m]]]; rewrite /= ?logn0 ?logn1 ?andbT //.
  by rewrite -!cats1 !count_cat /= logn_div // (@logn_coprime l w) ?subn0 // prime_coprime.
have := dvdn_leq_log l (chain_gt0 cd) order; rewrite -!sum_powers // (perm_sumn Erest) (perm_sumn Es) sumn_cat.
have := filter_all (leq 1) (map (logn l) ts);
    rewrite -/(powers _ _) (perm_all _ Erest) all_cat (permPr Erest) (permPl Es).
by case: (rest) => [|[|x] ?] /=; rewrite ?cats0 ?andbF // -[X in _ <= X]addn0 leq_add2l.
Qed.

Local Open Scope ring_scope.

(** The Smith form of a matrix. *)

Lemma diagonal_factors n1 n2 ds : (size ds <= minn n1 n2)%N ->
  diagonal n1 n2 ds = pid_mx (size ds) *m diag_mx (\row_(i < size ds) (nth 0%N ds i)%:Z) *m pid_mx (size ds).
Proof.
move=> le; rewrite mul_mx_diag; apply/matrixP => i j; rewrite !mxE; have [lt | ge] := ltnP i (size ds).
  rewrite (bigD1 (Ordinal lt)) //= big1 => [|k]; last by rewrite -val_eqE !mxE eq_sym /= => /negPf->; rewrite !mul0r.
  by rewrite addr0 !mxE /= lt eqxx /= andbT mul1r; case: eqP; rewrite ?mulr1 ?mulr0.
by rewrite nth_default // mul0rn big1 // => k _; rewrite !mxE ltnNge ge andbF !mul0r.
Qed.

Theorem smith_exists n1 n2 (A : 'M[int]_(n1, n2)) :
  exists ts, [/\ chain ts, (size ts <= minn n1 n2)%N & smith_form A ts].
Proof.
have [L uL [R uR [d sorted E]]] := int_Smith_normal_form A; pose k := find (fun x : int => x == 0) d.
pose ts := map absz (take (minn k (minn n1 n2)) d); have kd : (k <= size d)%N := find_size _ _.
have len : size ts = minn k (minn n1 n2) by rewrite size_map size_takel //; lia.
have dv i j : (i <= j)%N -> (d`_i %| d`_j)%Z.
  move=> ij; have [lt | /(nth_default 0)-> //] := ltnP j (size d).
  by apply: (sorted_leq_nth (@dvdz_trans) (@dvdzz) 0 sorted); rewrite ?inE //; apply: leq_ltn_trans lt.
have nthE i : (i < minn n1 n2)%N -> nth 0%N ts i = absz d`_i.
  move=> lt; have [ik | ki] := ltnP i k; first by rewrite (nth_map 0) ?nth_take -?(size_map absz) -/ts ?len //; lia.
  rewrite nth_default; last by lia.
  suff dk : d`_k = 0 by have := dv k i ki; rewrite dk dvd0z => /eqP->.
  by have [h | /(nth_default 0) //] := ltnP k (size d); apply/eqP/(@nth_find _ 0 (fun x => x == 0)); rewrite has_find.
exists ts; split; [apply/andP; split | by lia | ].
- by apply/(all_nthP 0%N) => i; rewrite len leq_min => /andP[ik lt]; rewrite nthE // absz_gt0 (before_find 0 ik).
- by rewrite sorted_map; apply: take_sorted.
exists (L *m diag_mx (\row_i (-1) ^+ (d`_i < 0)%R)), R; split=> //.
  by rewrite unitmx_mul uL unitmxE det_diag rpred_prod // => i _; rewrite mxE unitrX ?unitrN1.
rewrite -(mulmxA L) mul_diag_mx E; congr (_ *m _ *m _); apply/matrixP => i j; rewrite !mxE.
by case: eqP => [ij | _]; rewrite ?mulr0 // nthE -?intEsign // leq_min ltn_ord ij ltn_ord.
Qed.

Lemma rank_diag (F : fieldType) n (d : 'rV[F]_n) : \rank (diag_mx d) = (\sum_i (d 0 i != 0)%R)%N.
Proof.
elim: n d => [|n IH] d; first by rewrite big_ord0 flatmx0 mxrank0.
rewrite -[n.+1]/(1 + n)%N in d *; rewrite -[d]hsubmxK diag_mx_row rank_diag_block_mx IH big_split_ord big_ord1 /=.
congr (_ + _)%N; last by apply: eq_bigr => i _; rewrite row_mxEr.
rewrite row_mxEl rank_rV {1}[lsubmx d]mx11_scalar; congr (nat_of_bool (~~ _)); apply/eqP/eqP => [/matrixP/(_ 0 0) | ->].
  by rewrite !mxE.
by rewrite !raddf0.
Qed.

Lemma dvd_mulmxl m k n (M : 'M[int]_(m, k)) (N : 'M_(k, n)) d j :
  (forall l, (d %| N l j)%Z) -> forall i, (d %| (M *m N) i j)%Z.
Proof. by move=> h i; rewrite mxE rpred_sum // => l _; apply: dvdz_mull. Qed.

Lemma dvd_mulmxr m k n (M : 'M[int]_(m, k)) (N : 'M_(k, n)) d i :
  (forall l, (d %| M i l)%Z) -> forall j, (d %| (M *m N) i j)%Z.
Proof. by move=> h j; rewrite mxE rpred_sum // => l _; apply: dvdz_mulr. Qed.

(* Generators for S are generators for S′ if each of the two matrices can be had from the other in this way. *)
Lemma move_generators a b a' b' (S : 'M[int]_(a, b)) (S' : 'M_(a', b')) P Q P' Q' ms X Y :
  S' *m Q = P' *m S -> P *m S' = S *m Q' -> P *m S' *m Q = S -> generators S ms X Y ->
      generators S' ms (X *m Q^T) (Y *m P).
Proof.
move=> EQ EP ES [right left pair]; split=> [j | j | i j]; rewrite ?trmx_mul ?trmxK.
- by rewrite mulmxA EQ -mulmxA; apply: dvd_mulmxl.
- by rewrite -mulmxA EP mulmxA; apply: dvd_mulmxr.
by have := pair i j; rewrite -{1}ES !mulmxA.
Qed.

Lemma lower_power l (a b c : nat) : prime l -> (0 < c)%N -> (a %| b * c)%N -> (logn l c < logn l a)%N -> (l %| b)%N.
Proof.
move=> pl c0 dv; apply: contraLR => nb; have b0 : (0 < b)%N by case: (b) nb; rewrite ?dvdn0.
by rewrite -leqNgt -(@logn_Gauss l b c) ?prime_coprime // dvdn_leq_log // muln_gt0 b0.
Qed.

Section Smith.
Variables (n1 n2 : nat) (A : 'M[int]_(n1, n2)) (ts : seq nat).
Hypotheses (chain_ts : chain ts) (fits : (size ts <= minn n1 n2)%N) (form : smith_form A ts).
Local Notation r := (size ts).
Local Notation D := (diag_mx (\row_(i < r) (nth 0%N ts i)%:Z)).

(* A is a copy of the square diagonal matrix D. *)
Lemma smith_copy : exists L R (P : 'M_(r, n1)) (Q : 'M_(n2, r)), [/\ A = L *m D *m R, P *m L = 1%:M & R *m Q = 1%:M].
Proof.
have [L [R [uL uR ->]]] := form; exists (L *m pid_mx r), (pid_mx r *m R), (pid_mx r *m invmx L), (invmx R *m pid_mx r).
rewrite diagonal_factors // !mulmxA mulmxKV // mulmxK // !mul_pid_mx !minnn.
by move: fits; rewrite leq_min => /andP[/minn_idPr-> /minn_idPr->]; rewrite pid_mx_1.
Qed.

Lemma det_D : \det D = (\prod_(t <- ts) t)%N.
Proof. by rewrite det_diag (big_nth 0%N) big_mkord (big_morph _ PoszM erefl); apply: eq_bigr => i _; rewrite mxE. Qed.

Lemma order_divides (P : 'M_(r, n1)) Q : (\prod_(t <- ts) t %| `|\det (P *m A *m Q)|)%N.
Proof.
have [L [R [_ [_ [-> _ _]]]]] := smith_copy; rewrite !mulmxA -(mulmxA _ R) 2!det_mulmx det_D !abszM.
by rewrite dvdn_mulr // dvdn_mull.
Qed.

Lemma order_reached : exists (P : 'M_(r, n1)) Q, \det (P *m A *m Q) = (\prod_(t <- ts) t)%N.
Proof.
have [L [R [P [Q [-> PL RQ]]]]] := smith_copy; exists P, Q.
by rewrite !mulmxA PL mul1mx -mulmxA RQ mulmx1 det_D.
Qed.

Lemma smith_rank (F : fieldType) : \rank (of_int A : 'M[F]_(n1, n2)) = count (fun t => t%:R != 0 :> F) ts.
Proof.
have [L [R [P [Q [E PL RQ]]]]] := smith_copy; transitivity (\rank (of_int D : 'M[F]_r)).
  have ED : D = P *m A *m Q by rewrite E !mulmxA PL mul1mx -mulmxA RQ mulmx1.
  apply/eqP; rewrite eqn_leq; apply/andP; split; [rewrite {1}E | rewrite {1}ED]; rewrite !map_mxM.
    exact: leq_trans (mxrankM_maxl _ _) (mxrankM_maxr _ _).
  exact: leq_trans (mxrankM_maxl _ _) (mxrankM_maxr _ _).
rewrite map_diag_mx rank_diag -sum1_count (big_nth 0%N) big_mkord [RHS]big_mkcond; apply: eq_bigr => i _.
by rewrite !mxE; case: (_ != _).
Qed.

Lemma smith_rank_Q : \rank (of_int A : 'M[rat]_(n1, n2)) = r.
Proof.
by rewrite smith_rank; apply/eqP; rewrite -all_count; apply: sub_all (andP chain_ts).1 => t; rewrite pnatr_eq0 -lt0n.
Qed.

(* Modulo l, the pairing of the generators of one power passes through the invariant factors of that power. *)
Theorem summand ms X Y l e : generators A ms X Y -> prime l -> (0 < e)%N ->
  (count (fun m => logn l m == e) ms <= count (fun t => logn l t == e) ts)%N.
Proof.
have [L [R [P [Q [E PL RQ]]]]] := smith_copy; move/(@move_generators _ _ _ _ _ D L R P Q) => + pl e0.
rewrite E !mulmxA PL mul1mx -(mulmxA _ R) RQ mulmx1 => /(_ erefl erefl erefl); move: (X *m _) (Y *m _) => {}X {}Y.
case=> right left pair; pose m (j : 'I_(size ms)) := nth 0%N ms j; pose t (k : 'I_r) := nth 0%N ts k.
have count_card (s : seq nat) : count (fun x => logn l x == e) s = #|[set j : 'I_(size s) | logn l (nth 0%N s j) == e]|.
  by rewrite -sum1_count (big_nth 0%N) big_mkord sum1dep_card.
rewrite !count_card; set J := [set j | _]; set K := [set k | _].
have mJ j : j \in J -> [/\ logn l (m j) = e, 0 < m j & l %| m j]%N.
  by rewrite inE => /eqP Ej; have := e0; rewrite -{1}Ej logn_gt0 mem_primes => /and3P[].
pose T k j := ((D *m X^T) k j %/ (m j)%:Z)%Z; have ET k j : T k j * (m j)%:Z = (t k)%:Z * X j k.
  by rewrite (divzK (right j k)) mul_diag_mx !mxE.
pose U := \matrix_(i < #|J|, k < #|K|) (Y (enum_val i) (enum_val k))%:~R : 'M['F_l]__.
pose W := \matrix_(k < #|K|, j < #|J|) (T (enum_val k) (enum_val j))%:~R : 'M['F_l]__.
suff /eqP <- : row_free (U *m W) by apply: mulmx_max_rank.
have triangular i j : (m (enum_val i) <= m (enum_val j))%N -> (U *m W) i j = (i == j)%:R.
  rewrite mxE -(inj_eq enum_val_inj); under eq_bigr do rewrite !mxE.
  move: (enum_val i) (enum_val j) (mJ _ (enum_valP i)) (mJ _ (enum_valP j)) => {}i {}j [ei _ li] [ej j0 _] /pair.
  rewrite -mulmxA mxE -[Posz _ *+ _]mulr_natl (eq_bigr (fun k => Y i k * T k j * (m j)%:Z)) => [|k _];
      last by rewrite -mulrA (divzK (right j k)).
  rewrite -mulr_suml -mulrBl dvdz_mul2r -?lt0n // => /(dvdn_trans li);
      rewrite -int_in_GF // rmorphB rmorph_nat subr_eq0 => /eqP <-.
  rewrite -(big_enum_val (fun k => (Y i k)%:~R * (T k j)%:~R)) rmorph_sum big_mkcond; apply: eq_bigr => k _ /=.
  rewrite intrM inE; have t0 : (0 < t k)%N by apply/(all_nthP 0%N (andP chain_ts).1).
  case: ltngtP => // cmp; apply/esym/eqP; rewrite mulf_eq0 !int_in_GF //; apply/orP; [left | right].
    apply: (@lower_power l (m i) _ (t k)); rewrite ?ei //.
    by have := left i k; rewrite mul_mx_diag !mxE dvdzE abszM.
  apply: (@lower_power l (t k) _ (m j)); rewrite ?ej //.
  by have /(congr1 absz) := ET k j; rewrite !abszM /= => ->; apply: dvdn_mulr.
apply: inj_row_free => v /rowP zero; apply/rowP => j0; rewrite mxE; apply/eqP/negPn/negP => nz.
have [j /eqP vj top] := @arg_maxnP _ j0 (fun j => v 0 j != 0) (fun j => m (enum_val j)) nz; apply: vj.
have := zero j; rewrite mxE (bigD1 j) //= triangular // eqxx mulr1 big1 ?addr0 ?mxE // => i /negPf ij.
by have [-> | /top/triangular->] := eqVneq (v 0 i) 0; rewrite ?ij ?mul0r ?mulr0.
Qed.

(* The honest prover's generators, for any w that the checker allows. *)
Theorem generators_exist w : (w %| last 1 ts)%N -> coprime w ((\prod_(t <- ts) t) %/ w) ->
  exists X Y, generators A (moduli_of ts w) X Y.
Proof.
move=> wd co; suff [X [Y gen]] : exists X Y, generators D (moduli_of ts w) X Y.
  have [L [R [P [Q [E PL RQ]]]]] := smith_copy; exists (X *m Q^T), (Y *m P).
  by apply: (@move_generators _ _ _ _ D A P Q L R) gen; rewrite E ?mulmxA ?PL ?mul1mx // -mulmxA RQ mulmx1.
have [ms [-> len cofactor]] : exists ms, [/\ moduli_of ts w = [seq m <- ms | 1 < m]%N, size ms = r &
    forall k, exists c : int, (nth 0%N ms k %| nth 0%N ts k)%N /\
        ((nth 0%N ms k)%:Z * nth 0%N ms k %| (nth 0%N ts k)%:Z * c - (nth 0%N ms k)%:Z)%Z].
  case/lastP: (ts) wd co => [|s d].
    by rewrite dvdn1 => /eqP-> _; exists [::]; split=> // k; exists 0; rewrite nth_nil.
  rewrite last_rcons moduli_of_rcons => wd co; exists (rcons s (d %/ w)%N); rewrite !size_rcons; split=> // k.
  rewrite !nth_rcons; case: ifP => _; first by exists 1; rewrite mulr1 subrr.
  case: ifP => _; last by exists 0.
  have /coprimezP[[a b] /= ab] : coprimez w (d %/ w)%N.
    by move: co; rewrite -cats1 big_cat big_seq1 /= -muln_divA // coprimeMr => /andP[].
  exists a; rewrite dvdn_div //; split=> //; apply/dvdzP; exists (- b).
  move: (d %/ w)%N (divnK wd) ab => m <- /(canRL (addrK _)) ab; rewrite PoszM -mulrA [_ * a]mulrC ab.
  by rewrite mulrBr mulr1 addrAC subrr add0r mulNr mulrCA.
pose index := [seq k <- iota 0 r | 1 < nth 0 ms k]%N.
have -> : [seq m <- ms | 1 < m]%N = map (nth 0%N ms) index by rewrite -{1}(mkseq_nth 0%N ms) filter_map len.
pose n := size (map (nth 0%N ms) index); have lt (j : 'I_n) : (j < size index)%N by rewrite -(size_map (nth 0%N ms)).
have in_ts (j : 'I_n) : (nth 0%N index j < r)%N by have := mem_nth 0%N (lt j); rewrite mem_filter mem_iota => /andP[].
pose f j := Ordinal (in_ts j); have mE (j : 'I_n) : nth 0%N (map (nth 0%N ms) index) j = nth 0%N ms (f j)
    by rewrite (nth_map 0%N).
have inj i j : (f i == f j) = (i == j) by rewrite -val_eqE /= nth_uniq ?filter_uniq ?iota_uniq.
have [c ok] := fin_all_exists (fun j => cofactor (f j)).
exists (\matrix_(j, k) (c j *+ (k == f j))), (rowsub f 1%:M); split=> [j k | j k | i j _]; rewrite -?rowsubE !mE.
- by rewrite mul_diag_mx !mxE; case: eqP => [-> | _]; rewrite ?mulr0 // dvdz_mulr //; apply: (ok j).1.
- by rewrite !mxE rpredMn //; apply: (ok j).1.
rewrite mul_rowsub_mx mul_diag_mx !mxE inj; case: eqP => [-> | _]; first exact: (ok j).2.
by rewrite mulr0 subrr.
Qed.

End Smith.
