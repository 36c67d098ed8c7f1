(** What the two machines share: constants, and runs. *)

From Lamcheck Require Export Subst.

Inductive constant := CInt (n : Z) | CBool (b : bool) | CUnit.

Definition constant_term (k : constant) : term :=
  match k with CInt n => Int n | CBool b => Bool b | CUnit => Unit end.

(** What a gap in ill-formed code decompiles to. Compiled code has none. *)
Definition missing : term := App Unit Unit.

(** A transition gives its β-steps, 0 or 1, and the next state. With [None] the
    machine stops. *)
Definition transition (state : Type) : Type := option (nat * state).

Definition silent {state} (next : state) : transition state := Some (0, next).
Definition beta {state} (next : state) : transition state := Some (1, next).

(** [runs step first betas last]: some transitions, [betas] of them β-steps,
    lead from [first] to [last]. *)
Inductive runs {state} (step : state -> transition state) : state -> nat -> state -> Prop :=
| runs_now last : runs step last 0 last
| runs_later first i next j last :
    step first = Some (i, next) -> runs step next j last -> runs step first (i + j) last.
