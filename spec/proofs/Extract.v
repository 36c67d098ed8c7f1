(** Extracts the step function to OCaml. Only booleans, options, lists and pairs
    become OCaml's own: indices and integers stay the proved, unbounded ones. *)

From Coq Require Import Extraction ExtrOcamlBasic.
From Lamcheck Require Import Step.

Extraction "model.ml" step betas_of.
