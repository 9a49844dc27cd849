(* Sections 8.2 to 8.4: the paper's schemes, and then `sequence` under every scheme. *)
From mathcomp Require Import all_ssreflect all_algebra zify.
From wproof Require Import Statements Dialogues Challenges Compact.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Sequences.
Variables (F : finFieldType) (λ : nat) (sch : scheme) (n : nat).
Local Notation block s := 'M[F]_(n.+1, s).
Local Notation ρ := (width F λ 1).
Implicit Type B : 'M[F]_n.+1.

Lemma powerD B i j s (V : block s) : B ^+ (i + j) *m V = B ^+ i *m (B ^+ j *m V).
Proof. by rewrite exprD mulmxA. Qed.

Lemma power_tr B d s (X : block s) s' (V : block s') : (B^T ^+ d *m X)^T *m V = X^T *m (B ^+ d *m V).
Proof.
rewrite trmx_mul mulmxA; congr (_ *m _ *m _); elim: d => [|d IH]; first exact: trmx1.
by rewrite exprS exprSr trmx_mul IH trmxK.
Qed.

Lemma chain B k s (W : nat -> block s) J :
  (forall j, (j < J)%N -> W j.+1 = B ^+ k *m W j) -> forall j, (j <= J)%N -> W j = B ^+ (j * k) *m W 0%N.
Proof. by move=> h; elim=> [|j IH] lt; rewrite ?mul1mx // h // IH ?mulSn ?powerD // ltnW. Qed.

Lemma exposes_chain B k s (W : nat -> block s) J : almost_all λ setT (fun X : block ρ =>
  (forall j, (j < J)%N -> X^T *m W j.+1 = (B^T ^+ k *m X)^T *m W j) -> forall j, (j <= J)%N ->
      W j = B ^+ (j * k) *m W 0%N).
Proof.
apply: almostW (almost_each J (fun j => exposes λ (W j.+1) (B ^+ k *m W j))) _ => X h test.
by apply/chain/h => j /test->; rewrite power_tr.
Qed.

(* The T of section 8.2 turns a block into the combination of its true terms. *)
Definition true_T B s1 (U : block s1) K (R : {ffun 'I_K -> 'M_(s1, ρ)}) := \sum_(i < K) B^T ^+ i *m U *m R i.

Lemma true_TE B s1 (U : block s1) K (R : {ffun 'I_K -> _}) s (W : block s) :
  (true_T B U R)^T *m W = combine R (fun i => U^T *m B ^+ i *m W).
Proof.
by rewrite linear_sum mulmx_suml; apply: eq_bigr => i _ /=; rewrite trmx_mul -!mulmxA power_tr.
Qed.

Lemma eq_combine K s1 s2 (R : {ffun 'I_K -> 'M[F]_(s1, ρ)}) (S S' : nat -> 'M_(s1, s2)) :
  (forall i, (i < K)%N -> S i = S' i) -> combine R S = combine R S'.
Proof. by move=> h; apply: eq_bigr => i _; rewrite h. Qed.

Lemma exposes_runs B s1 s2 (U : block s1) K J (S : nat -> nat -> 'M_(s1, s2)) (W : nat -> block s2) :
  almost_all λ setT (fun R : {ffun 'I_K -> 'M_(s1, ρ)} =>
    (forall j, (j < J)%N -> combine R (S j) = (true_T B U R)^T *m W j) -> forall j, (j < J)%N ->
        true_terms B U (W j) K (S j)).
Proof.
apply: almostW (almost_each J (fun j => exposes_terms λ K (S j) (fun i => U^T *m B ^+ i *m W j))) _
    => R h test j jJ i iK.
have /ffunP/(_ (Ordinal iK)) := h (fun j lt => etrans (test j lt) (true_TE _ _ _ _)) j jJ.
by rewrite !ffunE.
Qed.

Lemma space_sound s B (V : block s) d :
  ensures λ (space λ sch B V d) (fun Vs => forall i, (i <= d)%N -> Vs i = B ^+ i *m V).
Proof.
suff h : ensures λ (space λ Compact B V d) (fun Vs => forall i, (i <= d)%N -> Vs i = B ^+ i *m V) by case: sch.
move=> sent; apply: almostW (exposes_chain B 1 (pad 1 (fun=> V) sent) d) _ => Y h test i le.
by rewrite h ?muln1 // => j /test.
Qed.

Lemma pad_chain B k s (V : block s) j : pad 1 (fun=> V) (fun j => B ^+ (j * k) *m V) j = B ^+ (j * k) *m V.
Proof. by case: j => //; rewrite mul1mx. Qed.

Lemma space_complete s B (V : block s) d : reaches (space λ sch B V d) (fun Vs => forall i, Vs i = B ^+ i *m V).
Proof.
suff h : reaches (space λ Compact B V d) (fun Vs => forall i, Vs i = B ^+ i *m V) by case: sch.
exists (fun j => B ^+ (j * 1) *m V); apply: (reaches_draw (0 : block ρ)) => Y.
by split=> [i _ | i]; rewrite !pad_chain !muln1 // (power_tr B 1) -powerD.
Qed.

Lemma delegate_sound B s1 (U : block s1) K (R : {ffun 'I_K -> _}) check :
  (forall Ψ S', shows λ (check Ψ S') (true_terms B U Ψ K S')) ->
      ensures λ (delegate R check) (fun T => T = true_T B U R).
Proof.
move=> h T; apply: almostW (exposes λ T (true_T B U R)) _ => Ψ ex S' test.
apply: ensures_bind (h Ψ S') _ => _ /(eq_combine R); rewrite test -true_TE => /(congr1 trmx).
by rewrite !trmx_mul !trmxK => /ex.
Qed.

Lemma delegate_complete B s1 (U : block s1) K (R : {ffun 'I_K -> _}) check :
  (forall Ψ, accepts (check Ψ (fun i => U^T *m B ^+ i *m Ψ))) -> reaches (delegate R check) (fun T => T = true_T B U R).
Proof.
move=> h; exists (true_T B U R); apply: (reaches_draw (0 : block ρ)) => Ψ; exists (fun i => U^T *m B ^+ i *m Ψ).
by split; [rewrite true_TE | apply: reaches_bind (h Ψ) _].
Qed.

Lemma no_columns B s1 (U : block s1) K (R : {ffun 'I_K -> _}) : s1 == 0%N -> 0 = true_T B U R.
Proof. by case: s1 U R => // U R _; rewrite /true_T big1 // => i _; rewrite [R i]flatmx0 mulmx0. Qed.

(* `runs` unfolds once, whatever its list of strides. *)
Lemma runsE s1 s2 B (U : block s1) (V : block s2) S J K1 rest : runs λ sch B U V S J K1 rest =
  let K := (\prod_(k <- K1 :: rest) k)%N in
  receive sent : nat -> block s2; let W := pad 1 (fun _ => V) sent in
  draw X : block ρ; draw R : {ffun 'I_K -> 'M_(s1, ρ)};
  get Z := if rest is K2 :: rest then runs λ sch B^T (0 : block 0) X (fun _ => 0) K1 K2 rest
           else get Xs := space λ sch B^T X K; Return (Xs K);
  get T := if s1 == 0%N then Return 0 else
           if rest is K2 :: rest then delegate R (fun Ψ S' => run runs λ sch B U Ψ S' K1 K2 rest; Accept)
           else get Us := space λ sch B^T U K.-1; Return (\sum_(i < K) Us i *m R i);
  require forall j, (j < J)%N -> X^T *m W j.+1 = Z^T *m W j;
  require forall j, (j < J)%N -> combine R (fun i => S (j * K + i)%N) = T^T *m W j;
  Return (W J).
Proof. by case: rest. Qed.

Theorem runs_sound s1 s2 B (U : block s1) (V : block s2) S J K1 rest (K := (\prod_(k <- K1 :: rest) k)%N) :
  ensures λ (runs λ sch B U V S J K1 rest) (fun W => W = B ^+ (J * K) *m V /\ true_terms B U V (J * K) S).
Proof.
rewrite {}/K; have [depth] := ubnP (size rest);
    elim: depth rest s1 s2 B U V S J K1 => // depth IH rest s1 s2 B U V S J K1 lt.
rewrite runsE; cbv zeta; set K := (\prod_(k <- _) k)%N => sent; set W := pad _ _ sent.
apply: almostW (exposes_chain B K W J) _ => X checkpoints.
apply: almostW (exposes_runs B U K J (fun j i => S (j * K + i)%N) W) _ => R terms.
apply: (@ensures_bind _ _ _ _ _ (fun Z => Z = B^T ^+ K *m X)) => [|_ ->].
  rewrite /K; case: (rest) lt => [_ | K2 more lt]; first by apply: ensures_bind (space_sound _ _ _) _ => Xs; apply.
  by apply: ensuresW (IH more _ _ _ _ _ _ _ _ lt) _ => _ [-> _]; rewrite [in RHS]big_cons.
apply: (@ensures_bind _ _ _ _ _ (fun T => T = true_T B U R)) => [|_ -> /checkpoints EW /terms ES].
  case: ifP => [/(no_columns B U R) // | _]; have : K = (\prod_(k <- K1 :: rest) k)%N by [].
  move: K R {terms checkpoints} => K R; case: (rest) lt => [_ _ | K2 more lt EK].
    by apply: ensures_bind (space_sound _ _ _) _ => Us h; apply: eq_bigr => i _; rewrite h //; case: i => i /=; lia.
  apply: delegate_sound => Ψ S'; apply: ensures_bind (IH more _ _ _ _ _ _ _ _ lt) _ => _ [_].
  by rewrite EK [in X in _ -> X]big_cons.
split=> [|i lt']; first exact: EW.
have K0 : (0 < K)%N by case: (K) lt'; rewrite ?muln0.
have jJ : (i %/ K < J)%N by rewrite ltn_divLR.
by rewrite {1}(divn_eq i K) ES ?ltn_mod // EW 1?ltnW // -mulmxA -powerD addnC -divn_eq mulmxA.
Qed.

Theorem runs_complete s1 s2 B (U : block s1) (V : block s2) S J K1 rest (K := (\prod_(k <- K1 :: rest) k)%N) :
  (forall i, S i = U^T *m B ^+ i *m V) -> reaches (runs λ sch B U V S J K1 rest) (fun W => W = B ^+ (J * K) *m V).
Proof.
rewrite {}/K; have [depth] := ubnP (size rest);
    elim: depth rest s1 s2 B U V S J K1 => // depth IH rest s1 s2 B U V S J K1 lt ES.
rewrite runsE; cbv zeta; set K := (\prod_(k <- _) k)%N; exists (fun j => B ^+ (j * K) *m V).
apply: (reaches_draw (0 : block ρ)) => X; apply: (reaches_draw [ffun=> 0 : 'M_(s1, ρ)]) => R.
apply: (@reaches_bind _ _ _ _ (fun Z => Z = B^T ^+ K *m X)) => [|_ ->].
  rewrite /K; case: (rest) lt => [_ | K2 more lt]; first by apply: reaches_bind (space_complete _ _ _) _ => Xs; apply.
  by rewrite big_cons; apply: IH => // i; rewrite [RHS]flatmx0.
apply: (@reaches_bind _ _ _ _ (fun T => T = true_T B U R)) => [|_ ->].
  case: ifP => [/(no_columns B U R) // | _]; move: K R => K R; case: (rest) lt => [_ | K2 more lt].
    by apply: reaches_bind (space_complete _ _ _) _ => Us h; apply: eq_bigr => i _; rewrite h.
  by apply: delegate_complete => Ψ; apply: reaches_bind (IH more _ _ _ _ _ _ _ _ lt _) _.
split=> [j _ | ]; first by rewrite !pad_chain power_tr -powerD.
split=> [j _ | ]; rewrite /= pad_chain // true_TE; apply: eq_combine => i _.
by rewrite ES -!mulmxA addnC powerD.
Qed.

Lemma pad_true B s1 s2 (U : block s1) (V : block s2) N N' S more :
  (N <= N')%N -> true_terms B U V N' (pad N S more) -> true_terms B U V N S.
Proof. by move=> le h i lt; rewrite -h /pad ?lt // (leq_trans lt). Qed.

Lemma pad_honest B s1 s2 (U : block s1) (V : block s2) N S i :
  true_terms B U V N S -> pad N S (fun i => U^T *m B ^+ i *m V) i = U^T *m B ^+ i *m V.
Proof. by rewrite /pad; case: ifP => // lt; apply. Qed.

Lemma strided_sound s1 s2 B (U : block s1) (V : block s2) N S :
  shows λ (strided λ sch B U V N S) (true_terms B U V N S).
Proof.
rewrite /strided; cbv zeta => K1 rest [_ /andP[K0 _]] more; apply: ensures_bind (runs_sound _ _ _ _ _ _ _) _ => _ [_];
    apply: pad_true.
by move: (\prod_(k <- _) k)%N K0 => K K0; have := ltn_ceil (N + K.-1) K0; rewrite mulSn; move: (_ %/ _ * K)%N => x; lia.
Qed.

Lemma strided_complete s1 s2 B (U : block s1) (V : block s2) N S :
  (0 < N)%N -> true_terms B U V N S -> accepts (strided λ sch B U V N S).
Proof.
move=> N0 h; exists N, (nseq (if sch is Levels k then k.-1 else 0%N) 1%N); split.
  by rewrite size_nseq big_cons big_nseq iter_muln_1 exp1n muln1 N0 leqnn.
exists (fun i => U^T *m B ^+ i *m V); apply: reaches_bind (runs_complete _ _ _ _) _ => // i.
exact: pad_honest.
Qed.

Lemma exposes2 s s' (M M' : block s) (Z Z' : block s') :
  almost_all λ setT (fun W : block ρ => W^T *m M = W^T *m M' -> W^T *m Z = W^T *m Z' -> M = M' /\ Z = Z').
Proof.
apply: almostW (exposes λ (row_mx M Z) (row_mx M' Z')) _ => W h EM EZ.
by apply/eq_row_mx/h; rewrite !mul_mx_row EM EZ.
Qed.

Lemma halves B d s (V : block s) : B ^+ d./2 *m (B ^+ odd d *m (B ^+ d./2 *m V)) = B ^+ d *m V.
Proof. by rewrite -!powerD; congr (_ ^+ _ *m _); lia. Qed.

Theorem halving_sound depth s B (V : block s) d : ensures λ (halving λ depth B V d) (fun Z => Z = B ^+ d *m V).
Proof.
elim: depth s B V d => [|depth IH] s B V d /=; case: ifP => // _ M Z.
apply: almostW (exposes2 M (B ^+ d./2 *m V) Z (B ^+ d./2 *m (B ^+ odd d *m M))) _ => W ex.
by apply: ensures_bind (IH _ _ _ _) _ => _ -> []; rewrite !power_tr => /ex h /h[-> ->]; apply: halves.
Qed.

Theorem halving_complete depth s B (V : block s) d :
  (d <= depth)%N -> reaches (halving λ depth B V d) (fun Z => Z = B ^+ d *m V).
Proof.
elim: depth s B V d => [|depth IH] s B V d le /=; case: leqP => // d1; first by lia.
exists (B ^+ d./2 *m V), (B ^+ d *m V); apply: (reaches_draw (0 : block ρ)) => W.
by apply: reaches_bind (IH _ _ _ _ _) _ => [|_ ->]; [lia | rewrite /= !power_tr halves].
Qed.

Lemma single_rest B d h s (V : block s) :
  B ^+ (if (h < d)%N then (d - h)%N else d) *m (if (h < d)%N then B ^+ h *m V else V) = B ^+ d *m V.
Proof. by case: ifP => // /ltnW le; rewrite -powerD subnK. Qed.

Theorem single_sound s B (V : block s) d e :
  ensures λ (single λ B V d e) (fun x => x = (B ^+ d *m V, B ^+ (2 ^ e) *m V)).
Proof.
elim: e s B V d => // e IH s B V d /= M Z E; set h := (2 ^ e)%N; set d' := if (h < d)%N then _ else d.
apply: almostW (exposes2 (row_mx M E) (row_mx (B ^+ h *m V) (B ^+ h *m M)) Z (B ^+ d' *m (if (h < d)%N then M else V)))
    _.
move=> W ex; apply: ensures_bind (IH _ _ _ _) _ => _ -> []; rewrite !power_tr => EM EE /ex[|/eq_row_mx[{}EM ->] ->] /=.
  by rewrite !mul_mx_row EM EE.
by rewrite EM single_rest -powerD expnS mul2n addnn.
Qed.

Theorem single_complete s B (V : block s) d e :
  reaches (single λ B V d e) (fun x => x = (B ^+ d *m V, B ^+ (2 ^ e) *m V)).
Proof.
elim: e s B V d => // e IH s B V d; exists (B ^+ (2 ^ e) *m V), (B ^+ d *m V), (B ^+ (2 ^ e.+1) *m V).
apply: (reaches_draw (0 : block ρ)) => W; apply: reaches_bind (IH _ _ _ _) _ => _ ->.
by rewrite /= !power_tr single_rest -powerD expnS mul2n addnn.
Qed.

Theorem power_sound s B (V : block s) d : ensures λ (power λ sch B V d) (fun Z => Z = B ^+ d *m V).
Proof. by case: sch => *; try exact: halving_sound; apply: ensures_bind (single_sound _ _ _ _) _ => _ ->. Qed.

Theorem power_complete s B (V : block s) d : reaches (power λ sch B V d) (fun Z => Z = B ^+ d *m V).
Proof. by case: sch => *; try exact: halving_complete; apply: reaches_bind (single_complete _ _ _ _) _ => _ ->. Qed.

Theorem logarithmic_sound depth s1 s2 B (U : block s1) (V : block s2) N S :
  shows λ (logarithmic λ sch depth B U V N S) (true_terms B U V N S).
Proof.
elim: depth s2 V N S => [|depth IH] s2 V N S /=; case: ifP => _; try by [move=> h | exact: I].
move=> more W; set h := N./2; set S' := pad N S more.
apply: almostW (exposes λ W (B ^+ h *m V)) _ => X ex; apply: ensures_bind (power_sound _ _ _) _ => _ ->.
rewrite power_tr => /ex ->.
apply: almostW (exposes_runs B U h.+1 2 (fun j => if j is 0%N then S' else fun i => S' (h + i)%N) (fun j
    => if j is 0%N then V else B ^+ h *m V)) _.
move=> R terms; apply: ensures_bind (delegate_sound R (fun Ψ => IH _ Ψ _)) _ => _ -> [first second].
have /terms {}terms : forall j, (j < 2)%N ->
    combine R (if j is 0%N then S' else fun i => S' (h + i)%N) =
    (true_T B U R)^T *m (if j is 0%N then V else B ^+ h *m V) by case.
apply: (@pad_true _ _ _ _ _ _ N _ more) => // i lt; have [le | /ltnW ge] := leqP i h; first exact: (terms 0%N).
by rewrite -/S' -{1}(subnKC ge) (terms 1%N) // -?mulmxA -?powerD ?subnK //; lia.
Qed.

Theorem logarithmic_complete depth s1 s2 B (U : block s1) (V : block s2) N S :
  (N <= depth)%N -> true_terms B U V N S -> accepts (logarithmic λ sch depth B U V N S).
Proof.
elim: depth s2 V N S => [|depth IH] s2 V N S le ES /=; case: leqP => // N3; first by lia.
exists (fun i => U^T *m B ^+ i *m V), (B ^+ N./2 *m V); apply: (reaches_draw (0 : block ρ)) => X.
apply: reaches_bind (power_complete _ _ _) _ => _ ->; split; first by rewrite power_tr.
apply: (reaches_draw [ffun=> 0 : 'M_(s1, ρ)]) => R.
apply: reaches_bind (@delegate_complete B _ U _ R _ _) _ => [Ψ | _ ->]; first by apply: IH => //; lia.
by split=> //; split; rewrite true_TE; apply: eq_combine => i _; rewrite pad_honest // -!mulmxA addnC powerD.
Qed.

Theorem sequence_sound s1 s2 B (U : block s1) (V : block s2) N S :
  shows λ (sequence λ sch B U V N S) (true_terms B U V N S).
Proof.
have := @compact_sound _ λ _ _ _ B U V N S; have := @strided_sound _ _ B U V N S; have :=
    @logarithmic_sound N _ _ B U V N S.
by rewrite /sequence; case: sch.
Qed.

Theorem sequence_complete s1 s2 B (U : block s1) (V : block s2) N S :
  (0 < N)%N -> true_terms B U V N S -> accepts (sequence λ sch B U V N S).
Proof.
move=> N0 h; have := compact_complete λ h; have := strided_complete N0 h; have := logarithmic_complete (leqnn N) h.
by rewrite /sequence; case: sch.
Qed.

Lemma terms_sound s1 s2 B (U : block s1) (V : block s2) N : ensures λ (terms λ sch B U V N) (true_terms B U V N).
Proof. by move=> S; apply: ensures_bind (@sequence_sound _ _ B U V N S) _. Qed.

Lemma terms_complete s1 s2 B (U : block s1) (V : block s2) N :
  (0 < N)%N -> reaches (terms λ sch B U V N) (true_terms B U V N).
Proof. by move=> N0; exists (fun i => U^T *m B ^+ i *m V); apply: reaches_bind (sequence_complete N0 _) _. Qed.

End Sequences.
