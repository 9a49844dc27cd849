(* Section 4.3: there are many irreducible polynomials, and few of them divide a given one. *)
From mathcomp Require Import all_ssreflect all_algebra separable falgebra fieldext finfield zify.
From wproof Require Import Statements Dialogues Challenges.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Irreducibles.
Variable F : finFieldType.
Local Notation q := #|F|.
Implicit Types m p f H : {poly F}.

Lemma size_monic_of ρ (low : 'rV[F]_ρ) : size (monic_of low) = ρ.+1.
Proof. by rewrite size_addl size_polyXn // ltnS size_poly. Qed.

Lemma deg_monic_of ρ (low : 'rV[F]_ρ) : deg (monic_of low) = ρ.
Proof. by rewrite /deg size_monic_of. Qed.

Lemma monic_ofP ρ (low : 'rV[F]_ρ) : monic_of low \is monic.
Proof. by rewrite monicE lead_coefDl ?lead_coefXn // size_polyXn ltnS size_poly. Qed.

Lemma monic_of_inj ρ : injective (@monic_of F ρ).
Proof. by move=> a b /addrI /(can_inj rVpolyK). Qed.

Lemma size_monic_sub p f : p \is monic -> f \is monic -> size p = size f -> (size (p - f)%R <= deg p)%N.
Proof.
move=> mp mf E; apply/leq_sizeP => j; rewrite leq_eqVlt coefB /deg => /predU1P[<- | lt].
  by rewrite {2}E -!lead_coefE (monicP mp) (monicP mf) subrr.
by rewrite !nth_default ?subrr -?E //; apply: leq_trans (leqSpred _) lt.
Qed.

Lemma monic_of_onto ρ m : m \is monic -> size m = ρ.+1 -> exists low : 'rV_ρ, m = monic_of low.
Proof.
move=> mm sm; exists (poly_rV (m - 'X^ρ)); rewrite /monic_of poly_rV_K ?subrKC; first by rewrite addrC subrK.
by have := size_monic_sub mm (monicXn _ ρ); rewrite /deg size_polyXn sm; apply.
Qed.

Lemma proper_factor m : (1 < size m)%N -> ~~ irreducible m -> exists2 f, f %| m & (1 < size f < size m)%N.
Proof.
move=> m1; rewrite /irreducible /deg ltn_predRL m1 => /forallPn[f]; rewrite negb_imply => /andP[fm f1].
exists (rVpoly f) => //; rewrite ltn_neqAle eq_sym f1 size_poly_gt0 (dvdpN0 fm) -?size_poly_gt0 ?(ltnW m1) //=.
by apply: leq_ltn_trans (size_poly _ _) _; rewrite ltn_predL ltnW.
Qed.

Lemma irreducibleP m : reflect (irreducible_poly m) (irreducible m).
Proof.
apply: (iffP idP) => [/andP[] | [m1 h]].
  rewrite /deg ltn_predRL => m1 /forallP h; split=> // f f1 fm.
  rewrite -dvdp_size_eqp // eqn_leq dvdp_leq -?size_poly_gt0 ?(ltnW m1) //=; apply: contraR f1.
  by rewrite -ltnNge => lt; have := h (poly_rV f); rewrite poly_rV_K ?fm // -ltnS (ltn_predK lt).
apply/contraT => /(proper_factor m1)[f fm /andP[f1]].
by rewrite (eqp_size (h f _ fm)) ?ltnn // gtn_eqF.
Qed.

Lemma irreducible_factor p : (1 < size p)%N -> exists m, [/\ m \is monic, irreducible_poly m & m %| p].
Proof.
have [k] := ubnP (size p); elim: k p => // k IH p pk p1.
have [/irreducibleP[_ irr] | /(proper_factor p1)[f fp /andP[f1 lt]]] := boolP (irreducible p); last first.
  by have [m [mm im /dvdp_trans mf]] := IH f (leq_trans lt pk) f1; exists m; split=> //; apply: mf.
have c0 : lead_coef p != 0 by rewrite lead_coef_eq0 -size_poly_gt0 ltnW.
have E : (lead_coef p)^-1 *: p %= p by rewrite eqp_scale ?invr_eq0.
exists ((lead_coef p)^-1 *: p); rewrite (eqp_dvdl _ E) monicE lead_coefZ mulVf //; split=> //.
by split=> [|f f1]; rewrite ?(eqp_size E) // (eqp_dvdr _ E) (eqp_rtrans E); apply: irr.
Qed.

Lemma irreducible_coprime m p : irreducible_poly m -> coprimep m p = ~~ (m %| p).
Proof.
move=> [m1 irr]; apply/idP/idP => [/coprimepP h | no]; first by apply/negP => /(h _ (dvdpp m))/eqp_size;
    rewrite size_poly1 => E; rewrite E in m1.
by apply: contraR no => /irr/(_ (dvdp_gcdl _ _))/eqp_dvdl <-; apply: dvdp_gcdr.
Qed.

(* Section 9.4: a root θ of the statement's polynomial m embeds its field K, which the root x generates. *)
Theorem root_embeds (K E : fieldType) (inK : {rmorphism F -> K}) (inE : {rmorphism F -> E}) m x θ :
  irreducible_poly m -> root (map_poly inK m) x -> root (map_poly inE m) θ ->
  (forall y, exists p, y = (map_poly inK p).[x]) ->
  exists into : {rmorphism K -> E}, forall p, into (map_poly inK p).[x] = (map_poly inE p).[θ].
Proof.
move=> irr mx mθ all; have digits y : exists p, y == (map_poly inK p).[x] by have [p ->] := all y; exists p.
pose into y := (map_poly inE (xchoose (digits y))).[θ].
have intoE p : into (map_poly inK p).[x] = (map_poly inE p).[θ].
  rewrite /into; move: (xchoose _) (xchooseP (digits (map_poly inK p).[x])) => p'.
  rewrite eq_sym -subr_eq0 -hornerN -hornerD -rmorphB => zero; have /dvdpP[c Ec] : m %| p' - p.
    by apply: contraLR zero; rewrite -irreducible_coprime // -(coprimep_map inK) => /coprimep_root; apply.
  by rewrite -[p'](subrK p) Ec rmorphD rmorphM hornerD hornerM (rootP mθ) mulr0 add0r.
suff morphism : rmorphism into by exists (RMorphism morphism).
split=> [y z | ]; last split=> [y z | ]; try have [[p ->] [p' ->]] := (all y, all z).
- by rewrite -hornerN -hornerD -rmorphB !intoE rmorphB hornerD hornerN.
- by rewrite -hornerM -rmorphM !intoE rmorphM hornerM.
by have := intoE 1; rewrite !rmorph1 !hornerC.
Qed.

Let fermat k : {poly F} := 'X^(q ^ k) - 'X.

Lemma size_fermat (R : ringType) k : (0 < k)%N -> size ('X^(q ^ k) - 'X : {poly R}) = (q ^ k).+1.
Proof.
move=> k0; rewrite size_addl size_polyXn // size_opp size_polyX ltnS.
by rewrite -(exp1n k) ltn_exp2r // card_field_gt1.
Qed.

Lemma char_card k : [char F].-nat (q ^ k)%N.
Proof.
have [p _ ch] := finCharP F; rewrite pnatX (eq_pnat _ (charf_eq ch)).
by rewrite (card_primeChar ch) pnatX pnat_id ?(charf_prime ch).
Qed.

(* A root z of m generates a field of q^(deg m) elements, and Frobenius fixes z only if it fixes them all. *)
Lemma fermat_factor m k : irreducible_poly m -> (0 < k)%N -> m %| fermat k ->
  m %| fermat (deg m) /\ (deg m = k \/ (2 * deg m <= k)%N).
Proof.
move=> irr k0; have [L dimL [z mz gen]] := irredp_FAdjoin irr.
have dvd j : (m %| fermat j) = (z ^+ (q ^ j) == z).
  have -> : (z ^+ (q ^ j) == z) = root (map_poly (in_alg L) (fermat j)) z.
    by rewrite rmorphB /= map_polyXn map_polyX rootE !hornerE ?hornerXn subr_eq0.
  apply/idP/idP => [h | ]; first by move: mz; rewrite -!dvdp_XsubCl => /dvdp_trans; apply; rewrite dvdp_map.
  apply: contraLR; rewrite -irreducible_coprime // -(coprimep_map [rmorphism of in_alg L]) => co.
  exact: coprimep_root co mz.
have fixed : z ^+ (q ^ deg m) = z.
  by apply/eqP; rewrite /deg -dimL -(Fermat's_little_theorem {:L}%AS) memvf.
have least j : (0 < j)%N -> z ^+ (q ^ j) = z -> (deg m <= j)%N.
  move=> j0 zj; have all (x : L) : x ^+ (q ^ j) = x.
    have /Fadjoin1_polyP[p ->] : x \in <<1; z>>%VS by rewrite gen memvf.
    have ch : [char L].-nat (q ^ j)%N by rewrite (eq_pnat _ (char_lalg L)) char_card.
    have scalar (c : F) : c ^+ (q ^ j) = c by elim: (j) => // i IH; rewrite expnS exprM expf_card.
    elim/poly_ind: p => [|p c IH]; first by rewrite rmorph0 horner0 expr0n expn_eq0 gtn_eqF // ltnW ?card_field_gt1.
    rewrite rmorphD rmorphM /= map_polyX map_polyC hornerMXaddC exprDn_char // exprMn IH zj.
    by rewrite -rmorphX scalar.
  pose Lf := FinFieldExtType L; have := @max_poly_roots Lf ('X^(q ^ j) - 'X) (enum Lf).
  have cardL : #|Lf| = (q ^ \dim {:L})%N by rewrite -(@card_vspace _ Lf (Vector.class L)) card_vspacef.
  rewrite -size_poly_gt0 size_fermat // => /(_ isT).
  rewrite -cardE enum_uniq ltnS cardL leq_exp2l ?card_field_gt1 // /deg -dimL; apply=> //.
  by apply/allP => x _; rewrite rootE !hornerE ?hornerXn all subrr.
rewrite !dvd fixed => /eqP zk; split=> //; have dk := least k k0 zk.
have [? | lt] := posnP (k - deg m); [left; lia | right].
suff /(least _ lt) : z ^+ (q ^ (k - deg m)) = z by lia.
by rewrite -{1}fixed -exprM -expnD subnKC.
Qed.

Lemma squarefree_dvd p f : separable_poly p ->
  (forall m, m \is monic -> irreducible_poly m -> m %| p -> m %| f) -> p %| f.
Proof.
move=> sep h; have E := divpK (dvdp_gcdl p f); have p0 := separable_poly_neq0 sep.
have [/irreducible_factor[m [mm irr mp]] | ] := ltnP 1 (size (p %/ gcdp p f)).
  have mp' : m %| p by rewrite -E dvdp_mulr.
  suff : m ^+ 2 %| p by rewrite separable_nosquare // gtn_eqF //; case: irr.
  by rewrite -E dvdp_mul // dvdp_gcd mp' h.
move/size1_polyC => Ec; move: p0; rewrite -E Ec mul_polyC scaler_eq0 negb_or => /andP[c0 _].
by rewrite dvdpZl // dvdp_gcdr.
Qed.

Definition irreducibles ρ := [set low : 'rV[F]_ρ | irreducible (monic_of low)].

Lemma size_prod_moduli ρ (s : seq 'rV[F]_ρ) : size (\prod_(low <- s) monic_of low) = (size s * ρ).+1.
Proof.
elim: s => [|a s IH]; rewrite ?big_nil ?size_poly1 // big_cons.
by rewrite size_monicM ?monic_ofP -?size_poly_gt0 ?IH // size_monic_of /=; lia.
Qed.

Theorem many_irreducibles ρ : (0 < ρ)%N -> (q ^ ρ <= 2 * (#|irreducibles ρ| * ρ))%N.
Proof.
move=> ρ0; have q1 := card_field_gt1 F; pose small h := \prod_(d < h) fermat d.+1.
have ssize h : (0 < size (small h))%N /\ ((size (small h)).+1 <= 2 * q ^ h)%N.
  elim: h => [|h [s0 IH]]; rewrite /small ?big_ord0 ?size_poly1 // big_ord_recr /= -/(small h).
  rewrite size_mul -?size_poly_gt0 ?size_fermat // addnS /= expnS.
  by move: (size _) (q ^ h)%N q q1 s0 IH => a b c; nia.
have [s0 sle] := ssize ρ./2.
have : fermat ρ %| (\prod_(low <- enum (irreducibles ρ)) monic_of low) * small ρ./2.
  apply: squarefree_dvd => [|m mm irr /[dup] mf /(fermat_factor irr ρ0)[md [E | le]]].
  - rewrite /separable_poly derivB derivXn derivX -scaler_nat natrX.
    have -> : q%:R = 0 :> F.
      by have [p _ ch] := finCharP F; apply/eqP; rewrite -[_ == _]negbK natf_neq0;
          apply: contraL q1 => /(pnat_1 (char_card 1)); rewrite expn1 => ->.
    by rewrite expr0n gtn_eqF // scale0r sub0r -scaleN1r coprimepZr ?coprimep1 // oppr_eq0 oner_eq0.
  - have [|low Em] := @monic_of_onto ρ m mm; first by rewrite -E /deg (ltn_predK irr.1).
    rewrite dvdp_mulr // (big_rem low) /= -?Em ?dvdp_mulIl // mem_enum inE -Em.
    exact/irreducibleP.
  have d0 : (0 < deg m)%N by rewrite ltn_predRL; case: irr.
  have lt : ((deg m).-1 < ρ./2)%N by lia.
  by rewrite dvdp_mull // /small (bigD1 (Ordinal lt)) //= prednK // dvdp_mulr.
move/dvdp_leq; rewrite mulf_neq0 ?size_mul -?size_poly_gt0 ?size_prod_moduli // size_fermat // -cardE => /(_ isT).
have : (q ^ ρ./2 * q ^ ρ./2 <= q ^ ρ)%N by rewrite -expnD leq_exp2l //; lia.
move: (size _) (q ^ ρ./2)%N (q ^ ρ)%N (_ * ρ)%N sle => a y Q c /=.
have : (4 * y <= y * y + 4)%N by case: y => [|[|y]] //; nia.
lia.
Qed.

Definition factors ρ p := [set low in irreducibles ρ | monic_of low %| p].

Theorem few_factors ρ p : p != 0 -> (#|factors ρ p| * ρ < size p)%N.
Proof.
move=> p0; rewrite cardE -size_prod_moduli; apply: dvdp_leq p0 _.
have : {subset enum (factors ρ p) <= factors ρ p} by move=> x; rewrite mem_enum.
elim: (enum _) (enum_uniq (factors ρ p)) => [|a s IH /= /andP[a_s us] sub]; first by rewrite big_nil dvd1p.
have /[!inE] /andP[/irreducibleP irr ap] := sub a (mem_head _ _).
rewrite big_cons Gauss_dvdp ?ap ?IH // => [x xs | ]; first by apply: sub; rewrite inE xs orbT.
rewrite big_seq; elim/big_ind: _ => [|x y|b bs]; first exact: coprimep1.
  by rewrite coprimepMr => ->.
rewrite irreducible_coprime //; apply: contra a_s => /dvdp_size_eqp.
by rewrite !size_monic_of eqxx eqp_monic ?monic_ofP // => /esym/eqP/monic_of_inj->.
Qed.

Lemma many_moduli ρ H : (0 < ρ)%N -> H != 0 -> (q ^ ρ <= 2 * (#|moduli ρ H| * ρ + deg H))%N.
Proof.
move=> ρ0 H0; apply: leq_trans (many_irreducibles ρ0) _; rewrite leq_mul //.
have few := few_factors ρ H0; rewrite -(cardsID [set low | monic_of low %| H]) mulnDl addnC leq_add //.
  by rewrite leq_mul //; apply/subset_leq_card/subsetP => x; rewrite !inE andbC.
by rewrite -setIdE -ltnS (ltn_predK few).
Qed.

Theorem modulus_share ρ k D H (E : {poly F}) : (0 < ρ)%N -> H != 0 -> E != 0 -> (deg E <= D)%N ->
  (2 * (D + deg H) <= k <= q ^ ρ)%N ->
      (#|[set low in moduli ρ H | (monic_of low %| E)%R]| * q ^ ρ <= k * #|moduli ρ H|)%N.
Proof.
move=> ρ0 H0 E0 dE /andP[le wide]; apply: (@leq_trans (#|factors ρ E| * q ^ ρ)).
  by rewrite leq_mul //; apply/subset_leq_card/subsetP => low; rewrite !inE -andbA => /and3P[-> _].
rewrite -(leq_pmul2r ρ0) mulnAC -(mulnA k); have := many_moduli ρ0 H0.
have : (#|factors ρ E| * ρ <= D)%N by apply: leq_trans dE; rewrite -ltnS -polySpred // few_factors.
move: (q ^ ρ)%N (#|factors _ _| * _)%N (#|moduli _ _| * _)%N (deg H) le wide; clear => Q a b d le wide few many.
have := leq_mul le (leqnn Q); have := leq_mul few (leqnn Q); have := leq_mul wide (leqnn d).
by have := leq_mul (leqnn k) many; lia.
Qed.

Variable λ : nat.

(* A modulus of degree width(k) that avoids H exposes a nonzero polynomial of degree at most D. *)
Lemma modulus_exposes k D H (E : {poly F}) : H != 0 -> (size E <= D.+1)%N -> (2 * (D + deg H) <= k)%N ->
  almost_all λ (moduli (width F λ k) H) (fun low => monic_of low %| E -> E = 0).
Proof.
move=> H0 sE le; have [-> | E0] := eqVneq E 0; first exact: almostT.
set ρ := width F λ k; exists [set low in moduli ρ H | monic_of low %| E] => [|low ok]; last first.
  by rewrite inE ok => /= /negPf->.
have wide := widthP F λ k; have [k0 | k0] := posnP k.
  rewrite eq_card0 // => low; rewrite inE andbC gtNdvdp // size_monic_of ltnS (leq_trans sE) //.
  by have := width_gt0 F λ k; rewrite -/ρ; lia.
rewrite -(leq_pmul2l k0) mulnCA; apply: leq_trans (leq_mul (leqnn _) wide) _.
apply: (@modulus_share _ _ D); rewrite ?width_gt0 ?le ?(leq_trans _ wide) ?leq_pmulr ?expn_gt0 //.
by rewrite -ltnS -polySpred.
Qed.

Lemma moduli_exist k H : H != 0 -> (2 * deg H < k)%N -> moduli (width F λ k) H != set0.
Proof.
move=> H0 lt; have := leq_trans (widthP F λ k) (many_moduli (width_gt0 F λ k) H0).
apply: contraL => /eqP->; rewrite cards0 -ltnNge; apply: leq_trans lt (leq_pmulr _ _).
by rewrite expn_gt0.
Qed.

End Irreducibles.
