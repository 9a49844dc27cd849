(* Section 5: the determinant of a preconditioner is the product of the signs of its permutations. *)
From mathcomp Require Import all_ssreflect all_fingroup all_algebra zify.
From wproof Require Import Statements.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Preconditioner.
Variables (F : fieldType) (n : nat).

Lemma det_cyclic (τ : 'I_n.+1 -> F) : \det (cyclic_mx τ) = 1.
Proof.
set M := cyclic_mx τ; rewrite (expand_det_row _ ord_max).
have pick (k : 'I_n.+1) a : \sum_j a *+ (j == k) * cofactor M ord_max j = a * cofactor M ord_max k.
  by rewrite (bigD1 k) //= eqxx big1 ?addr0 // => j /negPf->; rewrite mul0r.
under eq_bigr do rewrite mxE ltnn mulrDl.
have upper : cofactor M ord_max ord_max = \prod_(i < n) τ (lift ord_max i).
  rewrite /cofactor addnn -signr_odd odd_double mul1r -det_tr det_trig.
    apply: eq_bigr => i _; rewrite !mxE eqxx lift_max ltn_ord ltn_eqF //.
    by rewrite oppr0 addr0.
  apply/is_trig_mxP => i j lt; rewrite !mxE -val_eqE [val _]lift_max [val _]lift_max !lift_max ltn_ord.
  by rewrite !ltn_eqF ?subr0 // ltnW.
have lower : cofactor M ord_max 0 = 1.
  rewrite /cofactor addn0 det_trig; last first.
    apply/is_trig_mxP => i j lt; rewrite !mxE -val_eqE [val _]lift0 [val _]lift_max lift0 lift_max ltn_ord.
    by rewrite !gtn_eqF ?subr0 // ltnW.
  rewrite (eq_bigr (fun=> -1)) => [|i _]; first by rewrite prodr_const card_ord -expr2 sqrr_sign.
  by rewrite !mxE -val_eqE [val _]lift0 [val _]lift_max lift0 lift_max ltn_ord eqxx gtn_eqF ?sub0r.
by rewrite big_split /= !pick upper lower mulr1 (bigD1_ord ord_max) //= addrC subrK.
Qed.

Theorem det_Gamma (l : layers F n) : \det (Gamma l) = sign_of l.
Proof.
rewrite /sign_of /Gamma; elim: l => [|x l IH]; first by rewrite !big_nil det1.
by rewrite rev_cons -cats1 big_cat big_seq1 big_cons /= !det_mulmx IH det_cyclic det_perm mul1r mulrC.
Qed.

Lemma sign_of_square (l : layers F n) : sign_of l * sign_of l = 1.
Proof. by rewrite -big_split big1 // => x _ /=; rewrite -expr2 sqrr_sign. Qed.

Lemma det_preconditioned (l : layers F n) A : sign_of l * \det (Gamma l *m A) = \det A.
Proof. by rewrite det_mulmx det_Gamma mulrA sign_of_square mul1r. Qed.

End Preconditioner.
