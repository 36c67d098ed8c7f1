(** Everything that is proved. These statements rest on Model/ alone: nothing
    in Lemmas/ needs reading. [s] is either strategy, and [betas] counts β-steps. *)

From Lamcheck Require Import Reduction Step BigStep Env Fuel Machine.
From Lamcheck Require Secd Kam.
From Lamcheck Require StepFacts BigStepFacts EnvFacts FuelFacts SecdFacts KamFacts.

(** * The step function and the reduction relation *)

Theorem step_is_reduction : forall s t rule u, step s t = Next rule u <-> reduces s t rule u.
Proof. exact StepFacts.step_next_iff. Qed.

Theorem step_finds_values : forall s t, step s t = Value <-> value s t.
Proof. exact StepFacts.step_value_iff. Qed.

Theorem step_finds_stuck : forall s t, (exists why, step s t = Stuck why) <-> stuck s t.
Proof. exact StepFacts.step_stuck_iff. Qed.

Theorem determinism : forall s t rule u rule' u',
  reduces s t rule u -> reduces s t rule' u' -> rule = rule' /\ u = u'.
Proof. exact StepFacts.reduces_deterministic. Qed.

Theorem closedness : forall s t rule u, reduces s t rule u -> closed t -> closed u.
Proof. exact StepFacts.reduces_closed. Qed.

Theorem never_stuck_on_a_variable : forall s t, closed t -> step s t <> Stuck Unbound.
Proof. exact StepFacts.closed_not_stuck_on_variable. Qed.

(** * Big steps *)

Theorem small_step_iff_big_step : forall s t betas v,
  yields s t betas v <-> evaluates s t betas v.
Proof. exact BigStepFacts.small_step_iff_big_step. Qed.

(** * Environments. For a closed term, take [env] to be empty. *)

Theorem env_soundness : forall env t betas v,
  covers env t -> env_evaluates env t betas v ->
  yields Cbv (instantiate t (map decode env)) betas (decode v).
Proof. exact EnvFacts.env_sound. Qed.

Theorem env_completeness : forall env t betas v,
  covers env t -> yields Cbv (instantiate t (map decode env)) betas v ->
  exists w, env_evaluates env t betas w /\ decode w = v.
Proof. exact EnvFacts.env_complete. Qed.

Theorem env_well_formedness : forall env t betas v,
  env_evaluates env t betas v -> covers env t -> well_formed v.
Proof. exact EnvFacts.env_well_formed. Qed.

(** * The fuel interpreter *)

Theorem fuel_soundness : forall fuel t betas v,
  closed t -> fuel_eval fuel [] t = Answer betas v -> yields Cbv t betas (decode v).
Proof. exact FuelFacts.fuel_sound. Qed.

Theorem fuel_completeness : forall t betas v,
  closed t -> yields Cbv t betas v ->
  exists fuel w, fuel_eval fuel [] t = Answer betas w /\ decode w = v.
Proof. exact FuelFacts.fuel_complete. Qed.

Theorem fuel_monotonicity : forall fuel more env t,
  fuel <= more -> fuel_eval fuel env t <> NoAnswer -> fuel_eval more env t = fuel_eval fuel env t.
Proof. exact FuelFacts.fuel_refines. Qed.

(** * The machines *)

Theorem secd_frame : forall env t betas v,
  covers env t -> yields Cbv (instantiate t (map decode env)) betas v ->
  let e := map Secd.encode env in
  exists w, Secd.decode w = v /\ forall c stack,
    runs Secd.step (Secd.compile t ++ c, e, stack) betas (c, e, Secd.Val w :: stack).
Proof. exact SecdFacts.secd_reaches_value. Qed.

Theorem kam_completeness : forall t betas v,
  closed t -> yields Cbn t betas v ->
  exists w, runs Kam.step (Kam.Closure (Kam.compile t) [], []) betas (w, []) /\
            Kam.step (w, []) = None /\ Kam.decode w = v.
Proof. exact KamFacts.kam_reaches_value. Qed.
