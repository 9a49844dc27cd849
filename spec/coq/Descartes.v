(* Section 10.3: Descartes' rule of signs is exact for a polynomial whose roots are all real. *)
From mathcomp Require Import all_ssreflect all_algebra zify.
From wproof Require Import Statements Inertia.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory Num.Theory Order.Theory.
Local Open Scope ring_scope.

(* A sign is None for zero, and otherwise says whether the number is negative. *)
Definition sign := option bool.
Definition opposite (a b : sign) := if a is Some x then b == Some (~~ x) else false.
Definition latest (a b : sign) := if b is None then a else b.
Fixpoint flips (a : sign) (s : seq sign) := if s is b :: s then (opposite a b + flips (latest a b) s)%N else 0%N.
Definition can_add (a b sum : sign) := opposite a b || (sum == latest a b).

Lemma flips_le a s : (flips a s <= size s)%N.
Proof. by elim: s a => //= b s IH a; rewrite -add1n leq_add ?leq_b1. Qed.

Section Signs.
Variable R : numDomainType.
Implicit Types (x y c : R) (p : {poly R}) (s : seq R).

Definition sign_of_number x : sign := if x == 0 then None else Some (x < 0).
Local Notation sg := sign_of_number.
Local Notation real := (fun x : R => x \is Num.real).

Lemma sg_pos x : 0 < x -> sg x = Some false.
Proof. by move=> x0; rewrite /sg gt_eqF // lt_gtF. Qed.

Lemma sg_neg x : x < 0 -> sg x = Some true.
Proof. by move=> x0; rewrite /sg lt_eqF // x0. Qed.

Lemma sg0 : sg 0 = None.
Proof. by rewrite /sg eqxx. Qed.

Lemma sg_add x y : real x -> real y -> can_add (sg x) (sg y) (sg (x + y)).
Proof.
move=> /real_ltgt0P[x0 | x0 | ->] /real_ltgt0P[y0 | y0 | ->];
    rewrite ?addr0 ?add0r ?sg0 ?(sg_pos x0) ?(sg_neg x0) ?(sg_pos y0) ?(sg_neg y0) //.
  by rewrite sg_pos // addr_gt0.
by rewrite sg_neg // -oppr_gt0 opprD addr_gt0 // oppr_gt0.
Qed.

Lemma sg_pmul c x : 0 < c -> sg (c * x) = sg x.
Proof. by move=> c0; rewrite /sg mulf_eq0 (gt_eqF c0) pmulr_rlt0. Qed.

Lemma sg_nmul c x : c < 0 -> real x -> sg (c * x) = omap negb (sg x).
Proof. by move=> c0 rx; rewrite /sg mulf_eq0 (lt_eqF c0) nmulr_rlt0 //=; case: (real_ltgt0P rx). Qed.

(* The coefficients of (X + c) p, where y is the coefficient of p before these. *)
Fixpoint times_linear c y s := if s is x :: s then y + c * x :: times_linear c x s else [:: y].

Lemma times_linearE c p : p != 0 -> ('X + c%:P) * p = times_linear c 0 p :> seq R.
Proof.
move=> p0; have len y s : size (times_linear c y s) = (size s).+1 by elim: s y => //= x s IH y; rewrite IH.
apply: (@eq_from_nth _ 0) => [|i _];
    first by rewrite len size_monicM ?monicXaddC // -[c]opprK polyCN ?size_XsubC ?monicXsubC.
rewrite mulrDl coefD coefXM coefCM (_ : (if _ then _ else _) = (0 :: p)`_i); last by case: i.
suff E s y : (y :: s)`_i + c * s`_i = (times_linear c y s)`_i by [].
by elim: s y i => [|x s IH] y [|i] /=; rewrite ?nth_nil ?mulr0 ?addr0 -?IH.
Qed.

Lemma times_X y s : times_linear 0 y s = y :: s.
Proof. by elim: s y => //= x s IH y; rewrite IH mul0r addr0. Qed.

Lemma fewer_flips c y s a b : 0 < c -> all real (y :: s) -> latest a (sg y) = a ->
  (flips b (map sg (times_linear c y s)) <= flips a (map sg s) + (a != b))%N.
Proof.
move=> c0; elim: s y a b => [|x s IH] y a b /= /andP[ry rs]; first by case: (sg y) a b => [[] | ] [[] | ] [[] | ].
have {IH} := IH x (latest a (sg x)) (latest b (sg (y + c * x))) rs; case/andP: rs => rx _.
have := sg_add ry (rpredM (gtr0_real c0) rx); rewrite sg_pmul //.
move: (flips _ (map _ (times_linear _ _ _))) (flips _ (map _ s)) => u v.
by case: (sg y) (sg x) (sg (y + _)) a b => [[] | ] [[] | ] [[] | ] [[] | ] [[] | ] //= _ /(_ erefl) + ?; lia.
Qed.

Lemma more_flips c y s a b : c < 0 -> all real (y :: s) ->
  (if sg y is None then a == b else (a == sg y) && (b != None)) ->
  (flips a (map sg s) + (if a is None then has isSome (map sg s) else opposite (sg y) b) <= flips b
      (map sg (times_linear c y s)))%N.
Proof.
move=> c0; elim: s y a b => [|x s IH] y a b /= /andP[ry rs]; first by case: (sg y) a b => [[] | ] [[] | ] [[] | ].
have {IH} := IH x (latest a (sg x)) (latest b (sg (y + c * x))) rs; case/andP: rs => rx _.
have := sg_add ry (rpredM (ltr0_real c0) rx); rewrite sg_nmul //.
move: (flips _ (map _ (times_linear _ _ _))) (flips _ (map _ s)) (has _ _) => u v w.
by case: (sg y) (sg x) (sg (y + _)) a b => [[] | ] [[] | ] [[] | ] [[] | ] [[] | ] //= _ + + => h ?;
    try (move/(_ isT): h; lia).
Qed.

Definition with_roots s := \prod_(x <- s) ('X - x%:P).

Lemma with_roots_cons x s : with_roots (x :: s) = times_linear (- x) 0 (with_roots s) :> seq R.
Proof. by rewrite /with_roots big_cons -polyCN times_linearE // monic_neq0 // monic_prod_XsubC. Qed.

Lemma real_coefficients s : all real s -> all real (0 :: with_roots s).
Proof.
move/allP => rs; suff : with_roots s \is a polyOver Num.real by rewrite /= real0.
by rewrite /with_roots big_seq rpred_prod // => x /rs rx; rewrite polyOverXsubC.
Qed.

Lemma some_coefficient s : has isSome (map sg (with_roots s)).
Proof.
have m := monic_prod_XsubC s predT id; rewrite has_map; apply/hasP; exists 1; last by rewrite /= sg_pos.
by rewrite -(monicP m) mem_nth // ltn_predL size_poly_gt0 monic_neq0.
Qed.

Theorem descartes s : all real s -> flips None (map sg (with_roots s)) = count (fun x => 0 < x) s.
Proof.
move=> rs; pose P x := 0 < x; have rP (Q : pred R) : all real (filter Q s) by rewrite all_filter;
    apply: sub_all rs => x /= ->; rewrite implybT.
have sorted (Q : pred R) : with_roots s = with_roots (filter Q s ++ filter (predC Q) s) by apply: perm_big;
    rewrite perm_sym perm_filterC.
rewrite -size_filter; apply/eqP; rewrite eqn_leq; apply/andP; split.
  rewrite (sorted (predC P)) (@eq_filter _ (predC (predC P)) P) => [|x]; last exact: negbK.
  elim: (filter (predC P) s) (filter_all (predC P) s) (rP (predC P)) => [_ _ | x t IH /= /andP[nx nt] /andP[rx rt]].
    have := size_prod_XsubC (filter P s) id; rewrite -/(with_roots _) /=; case: (polyseq _) => //= x l [<-].
    by rewrite -(size_map sg) flips_le.
  apply: leq_trans (IH nt rt); rewrite with_roots_cons; have [-> | x0] :=
      eqVneq x 0; first by rewrite oppr0 times_X /= sg0.
  rewrite -[X in (_ <= X)%N]addn0; apply: (@fewer_flips _ _ _ None None);
      rewrite ?sg0 ?real_coefficients ?all_cat ?rt ?rP //.
  by rewrite oppr_gt0 lt_neqAle x0 real_leNgt ?real0.
rewrite (sorted P) -/P; elim: (filter P s) (filter_all P s) (rP P) => // x t IH /= /andP[px pt] /andP[rx rt].
rewrite with_roots_cons; apply: leq_trans (@more_flips _ _ _ None None _ _ _); rewrite ?sg0 ?oppr_lt0 //.
  by rewrite some_coefficient addn1 ltnS IH.
by rewrite real_coefficients // all_cat rt rP.
Qed.

Lemma zero_roots s : find (fun x => x != 0) (with_roots s) = count (fun x => x == 0) s.
Proof.
elim: s => [|x s IH]; first by rewrite /with_roots big_nil polyseq1 /= oner_neq0.
rewrite with_roots_cons /= -IH; have [-> | x0] := eqVneq x 0; first by rewrite oppr0 times_X /= eqxx.
have := some_coefficient s; elim: (polyseq _) => //= y l IHl; rewrite add0r mulf_eq0 oppr_eq0 (negPf x0) /sg.
by case: eqP => //= -> /IHl->.
Qed.

End Signs.

Lemma changesE a g : changes a g = flips (sign_of_number a) (map (@sign_of_number _) g).
Proof.
elim: g a => //= x g IH a; rewrite IH; congr (_ + flips _ _)%N.
  by rewrite /sign_of_number mulr_lt0; case: (a == 0) (x == 0) (a < 0) (x < 0) => -[] [] [].
by rewrite {3}/sign_of_number; case: ifP => // x0; rewrite /sign_of_number x0.
Qed.

Implicit Type g : {poly int}.

Lemma size_made_monic g : size (made_monic g) = size g.
Proof.
have [-> | g0] := eqVneq g 0; first by rewrite /made_monic rmorph0 scaler0 !size_poly0.
by rewrite size_scale ?invr_eq0 ?intr_eq0 ?lead_coef_eq0 // size_map_inj_poly //; apply: intr_inj.
Qed.

Lemma made_monicP g : 0 < lead_coef g -> made_monic g \is monic.
Proof. by move=> pos; rewrite monicE lead_coefZ (lead_coef_map_inj (@intr_inj _)) // mulVf // intr_eq0 gt_eqF. Qed.

Section Factors.
Variable C : numClosedFieldType.
Implicit Type roots : seq C.

Lemma factor_signs g roots : 0 < lead_coef g -> all (fun x => x \is Num.real) roots ->
  map_poly ratr (made_monic g) = with_roots roots ->
      signs roots (changes 0 g) ((size g).-1 - zeros g - changes 0 g) (zeros g).
Proof.
move=> pos real E; have c0 : 0 < (lead_coef g)%:~R^-1 :> C by rewrite invr_gt0 ltr0z.
have len : size g = (size roots).+1
    by rewrite -size_made_monic -(size_map_poly [rmorphism of @ratr C]) E size_prod_XsubC.
have coefs : with_roots roots = [seq (lead_coef g)%:~R^-1 * x%:~R | x <- g] :> seq C.
  apply: (@eq_from_nth _ 0) => [|i]; rewrite size_prod_XsubC -len ?size_map // => lt.
  by rewrite (nth_map 0) // -E coef_map coefZ coef_map /= rmorphM fmorphV !rmorph_int.
have Ec : count (fun x => 0 < x) roots = changes 0 g.
  rewrite -descartes // coefs changesE -map_comp; congr (flips _ _); apply: eq_map => x /=.
  by rewrite sg_pmul // /sign_of_number intr_eq0 ltrz0.
have Ez : count (fun x => x == 0) roots = zeros g.
  by rewrite -zero_roots coefs find_map; apply: eq_find => x /=; rewrite mulf_eq0 (gt_eqF c0) intr_eq0.
split=> //; rewrite len -Ec -Ez /=.
suff -> : size roots = (count (fun x => x == 0)%R roots + count (fun x => 0 < x)%R roots + count (fun x
    => x < 0)%R roots)%N.
  by rewrite -addnA !addKn.
by elim: (roots) real => //= x s IH /andP[/real_ltgt0P h /IH->]; case: h => _ /=; lia.
Qed.

Theorem factors_signs factors roots : all (fun g => 0 < lead_coef g) factors -> all (fun x => x \is Num.real) roots ->
  map_poly ratr (\prod_(g <- factors) made_monic g) = with_roots roots ->
  signs roots (\sum_(g <- factors) changes 0 g) (\sum_(g <- factors) ((size g).-1 - zeros g - changes 0 g))
      (\sum_(g <- factors) zeros g).
Proof.
have split (p : {poly rat}) : p \is monic -> exists s : seq C, map_poly ratr p = with_roots s.
  move=> mp; have [s E] := closed_field_poly_normal (map_poly ratr p : {poly C}).
  by exists s; rewrite [LHS]E lead_coef_map (monicP mp) rmorph1 scale1r.
elim: factors roots => [|g l IH] roots.
  by rewrite !big_nil rmorph1 => _ _ E; have :=
      size_prod_XsubC roots id; rewrite -/(with_roots _) -E size_poly1; case: (roots).
case/andP=> pos all_pos; have [s Es] := split _ (made_monicP pos).
have [|t Et] := split (\prod_(g <- l) made_monic g);
    first by rewrite big_seq monic_prod // => h /(allP all_pos)/made_monicP.
rewrite !big_cons rmorphM /= Es Et -big_cat => + /same_roots same; rewrite -(perm_all _ same) all_cat => /andP[rs rt].
have [<- <- <-] := IH t all_pos rt Et; have [Ea Eb Ec] := factor_signs pos rs Es.
by rewrite /signs -!(seq.permP same) !count_cat Ea Eb Ec.
Qed.

End Factors.
