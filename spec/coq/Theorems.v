(* Every theorem of Statements.v, from the files that prove it. *)
From mathcomp Require Import all_ssreflect all_algebra.
From wproof Require Import Statements.
From wproof Require Import Dialogues Challenges Irreducibles Horner Preconditioner Part Divisor Pivots Hybrid Span.
From wproof Require Import Sequences Hankel Claims Exact Systems Signature Smith.

Theorem proved : all_theorems.
Proof.
move=> F K o; split; [ | split=> [ | enough]]; split.
- split; [ | by split=> /irreducibleP | exact: many_irreducibles | exact: modulus_share | exact: horner_identity].
  by split; [apply: freivalds_affine | apply: freivalds_both].
- by split; apply: det_Gamma.
- exact: Build_section_6 (@part_rank _) (@part_det _) (@part_kernel _) (@part_charpoly _) (@part_minpoly _)
    (@part_power _) (@part_terms _).
- exact: Build_section_7 (@divisor_sound _ _) (@divisor_complete _ _) (@form_sound _ _) (@form_complete _)
    (@complete_sound _ _) (@complete_complete _ _) (@hybrid_sound _ _) (@hybrid_complete _ _)
    (@span_sound _ _) (@span_complete _ _) (@round_share _) (@lower_share _) (@upper_share _).
- exact: Build_section_8 (@sequence_sound _ _ _) (@sequence_complete _ _ _) (@power_sound _ _ _)
    (@power_complete _ _ _).
- exact: Build_section_9 (@det_sound _ _) (@det_complete _ _) (@generator_det _) (@rank_sound _ _) (@rank_complete _ _)
    (@minpoly_sound _ _) (@minpoly_complete _ _) (@charpoly_sound _ _) (@charpoly_complete _ _)
    (@power_claim_sound _ _) (@power_claim_complete _ _) (@kernel_sound _ _) (@kernel_complete _ _)
    kernel_basis (@root_embeds _).
- split; [exact: part_system | by move=> *; apply: no_solution_sound | exact: no_solution_complete |
    exact: solve_sound | exact: solve_complete | by move=> *; apply: projection_sound | exact: projection_complete].
- split; [exact: false_claim_doomed | | exact: doomed_wins | exact: accepted_wins].
  by move=> n A value; apply/false_claim_doomed/det_sound.
- exact: Build_section_10 (@exact_det_sound enough _) (@exact_det_complete enough _)
    (@exact_charpoly_sound enough _) (@exact_charpoly_complete enough _)
    (@exact_rank_sound enough _) (@exact_rank_complete enough _) (@exact_kernel_sound enough _)
    (@exact_kernel_complete enough _) (@exact_minpoly_sound enough _) (@exact_minpoly_complete enough _).
- move=> n1 n2 e; split; [exact: exact_no_solution_sound | exact: exact_no_solution_complete |
    exact: exact_solve_sound | exact: exact_solve_complete |
    exact: exact_projection_sound | exact: exact_projection_complete].
- move=> n e σ value; split; [exact: signature_by_pivots_sound | exact: signature_by_pivots_complete |
    exact: signature_by_factors_sound | exact: signature_by_factors_complete].
by move=> value; split; [exact: part_smith | exact: smith_sound | exact: smith_complete | exact: smith_tail_complete].
Qed.

(* `make theorems` requires that this lists nothing. *)
Redirect "assumptions" Print Assumptions proved.
