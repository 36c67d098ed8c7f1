(** How runs of a machine are put together. *)

From Lamcheck Require Export Machine Tactics.

Lemma runs_trans {state} (step : state -> transition state) first i next j last :
  runs step first i next -> runs step next j last -> runs step first (i + j) last.
Proof. induction 1; intros; [assumption |]. recount by (eapply runs_later; eauto). Qed.

(** Makes one transition. *)
Ltac transit := eapply runs_later; [reflexivity |].

(** Follows the run that [Run] gives. *)
Ltac follow Run := eapply runs_trans; [apply Run |].

Lemma runs_silently {state} (step : state -> transition state) first next :
  step first = silent next -> runs step first 0 next.
Proof. intros Steps. exact (runs_later _ _ _ _ _ _ Steps (runs_now _ _)). Qed.
