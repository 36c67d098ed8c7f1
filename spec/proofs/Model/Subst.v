(** Shifting and substitution: oracle/src/subst.rs. *)

From Lamcheck Require Export Term.

(** Replaces each loose variable of a term that lies under [depth] binders.
    [replace] is given the variable's index as seen from outside those binders,
    and the number of binders that it lies under. *)
Fixpoint map_loose (replace : nat -> nat -> term) (depth : nat) (t : term) : term :=
  let walk binders part := map_loose replace (binders + depth) part in
  match t with
  | Var index => if index <? depth then t else replace (index - depth) depth
  | Int _ | Bool _ | Unit => t
  | Lam body => Lam (walk 1 body)
  | App f a => App (walk 0 f) (walk 0 a)
  | Let a body => Let (walk 0 a) (walk 1 body)
  | Rec body => Rec (walk 2 body)
  | Prim o a b => Prim o (walk 0 a) (walk 0 b)
  | If c yes no => If (walk 0 c) (walk 0 yes) (walk 0 no)
  | Pair a b => Pair (walk 0 a) (walk 0 b)
  | Proj which a => Proj which (walk 0 a)
  | Inj which a => Inj which (walk 0 a)
  | Case a l r => Case (walk 0 a) (walk 1 l) (walk 1 r)
  end.

(** [t], moved under [binders] more binders. *)
Definition shift (t : term) (binders : nat) : term :=
  map_loose (fun index depth => Var (index + depth + binders)) 0 t.

(** What [instantiate] puts for a loose variable. *)
Definition argument_for (arguments : list term) (index depth : nat) : term :=
  match nth_error arguments index with
  | Some argument => shift argument depth
  | None => Var (index + depth - length arguments)
  end.

(** Removes the binders of [body], putting the i-th of [arguments] for index i. *)
Definition instantiate (body : term) (arguments : list term) : term :=
  map_loose (argument_for arguments) 0 body.
