(* Section 6: a claim about the part is the claim about the matrix. *)
From mathcomp Require Import all_ssreflect all_algebra.
From wproof Require Import Statements.
Set Implicit Arguments. Unset Strict Implicit. Unset Printing Implicit Defensive.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Part.
Variable F : fieldType.

Definition keep m m' (f : 'I_m' -> 'I_m) : 'M[F]_(m', m) := rowsub f 1%:M.

Lemma keepK m m' (f : 'I_m' -> 'I_m) : injective f -> keep f *m (keep f)^T = 1%:M.
Proof. by move=> inj; rewrite -rowsubE; apply/matrixP => i j; rewrite !mxE inj_eq // eq_sym. Qed.

Lemma mxsub_keep m n m' n' (f : 'I_m' -> 'I_m) (g : 'I_n' -> 'I_n) A : mxsub f g A = keep f *m A *m (keep g)^T.
Proof. by rewrite -rowsubE trmx_mxsub trmx1 mulmx_colsub mulmx1 -mxsubcr. Qed.

Lemma rows_kept m n m' (f : 'I_m' -> 'I_m) (A : 'M[F]_(m, n)) :
  injective f -> (forall i j, A i j != 0 -> i \in codom f) -> (keep f)^T *m rowsub f A = A.
Proof.
move=> inj all; apply/matrixP => i j; rewrite mxE; have [/codomP[k ->] | out] := boolP (i \in codom f).
  rewrite (bigD1 k) //= !mxE eqxx mul1r big1 ?addr0 // => l /negPf ne.
  by rewrite !mxE inj_eq // ne mul0r.
rewrite big1 => [|k _]; first by apply/esym/eqP; apply: contraNT out => /all.
by rewrite !mxE; case: eqP out => [<- | _]; rewrite ?codom_f ?mul0r.
Qed.

Lemma from_part m n m' n' (f : 'I_m' -> 'I_m) (g : 'I_n' -> 'I_n) A :
  is_part f g A -> A = (keep f)^T *m mxsub f g A *m keep g.
Proof.
case=> injf injg all; rewrite mxsubcr mulmx_colsub rows_kept // => [|i j /all[] //].
by apply: trmx_inj; rewrite trmx_mul [(colsub _ _)^T]trmx_mxsub rows_kept // => i j; rewrite mxE => /all[].
Qed.

Theorem part_rank m n m' n' (f : 'I_m' -> 'I_m) (g : 'I_n' -> 'I_n) (A : 'M[F]_(m, n)) :
  is_part f g A -> \rank A = \rank (mxsub f g A).
Proof.
move/from_part => E; apply/eqP; rewrite eqn_leq; apply/andP; split; [rewrite {1}E | rewrite mxsub_keep].
all: exact: leq_trans (mxrankM_maxl _ _) (mxrankM_maxr _ _).
Qed.

Theorem part_det n m' n' (f : 'I_m' -> 'I_n) (g : 'I_n' -> 'I_n) (A : 'M[F]_n) :
  is_part f g A -> (minn m' n' < n)%N -> \det A = 0.
Proof.
move/part_rank => E; apply: contraTeq; rewrite -unitfE -unitmxE => /mxrank_unit full.
by rewrite -leqNgt -[X in (X <= _)%N]full E leq_min rank_leq_row rank_leq_col.
Qed.

Theorem part_kernel m n m' n' (f : 'I_m' -> 'I_m) (g : 'I_n' -> 'I_n) (A : 'M[F]_(m, n)) k (N : 'M_(n, k)) :
  is_part f g A -> A *m N = 0 <-> mxsub f g A *m rowsub g N = 0.
Proof.
move=> part; rewrite {1}(from_part part) -!mulmxA -rowsubE; split=> [|->]; last exact: mulmx0.
by case: part => /keepK E _ _ /(congr1 (mulmx (keep f))); rewrite mulmx0 mulmxA E mul1mx.
Qed.

Lemma char_poly_swap m n (X : 'M[F]_(m, n)) Y : 'X^n * char_poly (X *m Y) = 'X^m * char_poly (Y *m X).
Proof.
rewrite /char_poly /char_poly_mx !map_mxM; move: (map_mx _ X) (map_mx _ Y) => {}X {}Y.
pose M := block_mx ('X%:M) X Y 1%:M.
have := det_mulmx M (block_mx 1%:M 0 (- Y) ('X%:M)); have := det_mulmx M (block_mx 1%:M (- X) 0 ('X%:M)).
rewrite !mulmx_block !(mulmx1, mul1mx, mulmx0, addr0, add0r, mulmxN) mul_scalar_mx mul_mx_scalar addNr subrr.
by rewrite !det_lblock !det_ublock !det1 !det_scalar !mul1r [- _ + _]addrC => -> <-; rewrite mulrC.
Qed.

Theorem part_charpoly n n' (f : 'I_n' -> 'I_n) (A : 'M[F]_n) :
  is_part f f A -> char_poly A = 'X^(n - n') * char_poly (mxsub f f A).
Proof.
move=> part; have [inj _ _] := part; have := leq_card _ inj; rewrite !card_ord => le.
apply: (@mulfI _ 'X^n'); rewrite ?monic_neq0 ?monicXn // mulrA -exprD subnKC //.
by rewrite {1}(from_part part) char_poly_swap mulmxA keepK // mul1mx.
Qed.

Section Powers.
Variables (n n' : nat) (f : 'I_n'.+1 -> 'I_n.+1) (A : 'M[F]_n.+1).
Hypothesis part : is_part f f A.
Local Notation A' := (mxsub f f A).
Let inj : injective f. Proof. by case: part. Qed.

Lemma part_horner p : horner_mx A p = (keep f)^T *m horner_mx A' p *m keep f + p`_0 *: (1%:M - (keep f)^T *m keep f).
Proof.
have E := from_part part; move: A' E => B E; elim/poly_ind: p => [|p c IH].
  by rewrite !rmorph0 coef0 mulmx0 mul0mx scale0r addr0.
rewrite coefD coefMX coefC add0r /= !rmorphD !rmorphM /= !horner_mx_X !horner_mx_C -!mulmxE IH E.
rewrite mulmxDl -scalemxAl mulmxBl mul1mx !mulmxA -!(mulmxA _ (keep f) (keep f)^T) keepK // !mulmx1 subrr scaler0 addr0.
by rewrite mulmxDr mulmxDl mul_mx_scalar -scalemxAl scalerBr scalemx1 mulmxA addrACA subrr addr0.
Qed.

(* Either no index is left out, or the part has a spare one. *)
Theorem part_minpoly : n' = n \/ (exists i, row (f i) A = 0) -> mxminpoly A = mxminpoly A'.
Proof.
move=> spare; apply/eqP; rewrite -eqp_monic ?mxminpoly_monic // /eqp !dvd_mxminpoly; apply/andP; split.
  rewrite part_horner mx_root_minpoly mulmx0 mul0mx add0r scaler_eq0; apply/orP.
  case: spare => [E | [i zero]]; [right | left].
    by move: f inj; rewrite E => g /keepK/mulmx1C->; rewrite subrr.
  rewrite -horner_coef0 -rootE -eigenvalue_root_min; apply/eigenvalueP; exists (delta_mx 0 i).
    by rewrite -rowE scale0r; apply/rowP => j; have /rowP/(_ (f j)) := zero; rewrite !mxE.
  by apply/matrix0Pn; exists 0, i; rewrite mxE !eqxx oner_neq0.
have := congr1 (fun M => keep f *m M *m (keep f)^T) (part_horner (mxminpoly A)).
rewrite /= mx_root_minpoly mulmx0 mul0mx mulmxDr -scalemxAr mulmxBr !mulmxA keepK // mulmx1 !mul1mx subrr scaler0 addr0.
by rewrite -mulmxA keepK // mulmx1 => <-.
Qed.

Theorem part_power s (V : 'M[F]_(n.+1, s)) d :
  is_part f id V -> A ^+ d *m V = (rowsub f 1%:M)^T *m (A' ^+ d *m rowsub f V).
Proof.
case=> _ _ all; have E := from_part part; move: A' E => B E; elim: d => [|d IH].
  by rewrite !mul1mx rows_kept // => i j /all[].
by rewrite !exprS -!mulmxA IH {1}E -!mulmxA (mulmxA (keep f)) keepK // mul1mx.
Qed.

Theorem part_terms s1 s2 (U : 'M[F]_(n.+1, s1)) (V : 'M[F]_(n.+1, s2)) i :
  is_part f id V -> U^T *m A ^+ i *m V = (rowsub f U)^T *m A' ^+ i *m rowsub f V.
Proof. by move=> pV; rewrite -mulmxA part_power // !mulmxA -trmx_mul -rowsubE. Qed.

End Powers.
End Part.
