(** The specification as a function: oracle/src/step.rs, by value and by name.
    This is what is extracted to OCaml. *)

From Lamcheck Require Export Subst.

Inductive reason :=
  NotAFunction | NotAnInteger | NotABoolean | NotAPair | NotAnInjection | Unbound.

Inductive outcome :=
| Value
| Next (rule : contraction) (t : term)
| Stuck (why : reason).

(** How many of a construct's parts, from the left, become values before the
    construct itself is looked at. *)
Definition evaluated_parts (s : strategy) (t : term) : nat :=
  match t, s with
  | (App _ _ | Pair _ _), Cbv => 2
  | (Let _ _ | Inj _ _), Cbv => 1
  | Prim _ _ _, _ => 2
  | (App _ _ | If _ _ _ | Proj _ _ | Case _ _ _), _ => 1
  | _, _ => 0
  end.

(** Whether a construct is a value once its evaluated parts are. *)
Definition is_value_form (t : term) : bool :=
  match t with
  | Lam _ | Rec _ | Int _ | Bool _ | Unit | Pair _ _ | Inj _ _ => true
  | _ => false
  end.

(** Contracts [t], which is not a value form, or says why it is not a redex. *)
Definition contract (t : term) : outcome :=
  match t with
  | App (Lam body) a => Next RuleBeta (instantiate body [a])
  | App (Rec body) a => Next RuleRec (instantiate body [a; Rec body])
  | App _ _ => Stuck NotAFunction
  | Let a body => Next RuleLet (instantiate body [a])
  | Prim o (Int m) (Int n) => Next RulePrim (operate Int Bool o m n)
  | Prim _ _ _ => Stuck NotAnInteger
  | If (Bool b) yes no => Next RuleIf (if b then yes else no)
  | If _ _ _ => Stuck NotABoolean
  | Proj which (Pair a b) => Next RuleProj (pick which a b)
  | Proj _ _ => Stuck NotAPair
  | Case (Inj which a) l r => Next RuleCase (instantiate (pick which l r) [a])
  | Case _ _ _ => Stuck NotAnInjection
  | _ => Stuck Unbound
  end.

(** Puts a part's next term back in its place. *)
Definition plugged (plug : term -> term) (inner : outcome) : outcome :=
  match inner with Next rule part => Next rule (plug part) | _ => inner end.

(** Steps within the part of [t] at [position]. It lists the parts that some
    strategy evaluates. *)
Definition in_part (step : term -> outcome) (t : term) (position : nat) : outcome :=
  match t, position with
  | App f a, 0 => plugged (fun f => App f a) (step f)
  | App f a, 1 => plugged (fun a => App f a) (step a)
  | Let a body, 0 => plugged (fun a => Let a body) (step a)
  | Prim o a b, 0 => plugged (fun a => Prim o a b) (step a)
  | Prim o a b, 1 => plugged (fun b => Prim o a b) (step b)
  | If c yes no, 0 => plugged (fun c => If c yes no) (step c)
  | Pair a b, 0 => plugged (fun a => Pair a b) (step a)
  | Pair a b, 1 => plugged (fun b => Pair a b) (step b)
  | Proj which a, 0 => plugged (fun a => Proj which a) (step a)
  | Inj which a, 0 => plugged (fun a => Inj which a) (step a)
  | Case a l r, 0 => plugged (fun a => Case a l r) (step a)
  | _, _ => Value
  end.

(** Steps within the leftmost of the first [parts] parts that is not yet a value. *)
Fixpoint within (step_at : nat -> outcome) (parts : nat) : outcome :=
  match parts with
  | 0 => Value
  | S last => match within step_at last with Value => step_at last | found => found end
  end.

Fixpoint step (s : strategy) (t : term) {struct t} : outcome :=
  match within (in_part (step s) t) (evaluated_parts s t) with
  | Value => if is_value_form t then Value else contract t
  | found => found
  end.
