(** Terms with de Bruijn indices: [Node] of spec/src/term/mod.rs, without the
    name hints and with unbounded integers. *)

From Coq Require Export ZArith List.
Export ListNotations.

Inductive op := Add | Sub | Mul | Equal | Less.

(** Which part of a pair, or which injection. *)
Inductive side := Left | Right.

Definition pick {A} (which : side) (l r : A) : A :=
  match which with Left => l | Right => r end.

Inductive term :=
| Var (index : nat)
| Lam (body : term)
| App (function argument : term)
| Let (bound body : term)
| Rec (body : term) (* index 0 is the parameter, index 1 the function *)
| Int (n : Z)
| Bool (b : bool)
| Unit
| Prim (o : op) (l r : term)
| If (condition yes no : term)
| Pair (l r : term)
| Proj (which : side) (pair : term)
| Inj (which : side) (payload : term)
| Case (subject l r : term). (* each arm binds the payload *)

(** [scoped n t]: [n] enclosing binders are enough for every variable of [t]. *)
Fixpoint scoped (n : nat) (t : term) : Prop :=
  match t with
  | Var index => index < n
  | Int _ | Bool _ | Unit => True
  | Lam body => scoped (1 + n) body
  | Rec body => scoped (2 + n) body
  | Let a body => scoped n a /\ scoped (1 + n) body
  | Proj _ a | Inj _ a => scoped n a
  | App a b | Prim _ a b | Pair a b => scoped n a /\ scoped n b
  | If c yes no => scoped n c /\ scoped n yes /\ scoped n no
  | Case a l r => scoped n a /\ scoped (1 + n) l /\ scoped (1 + n) r
  end.

Notation closed := (scoped 0).

Inductive strategy := Cbv | Cbn.

Inductive contraction :=
  RuleBeta | RuleRec | RuleLet | RulePrim | RuleIf | RuleProj | RuleCase.

(** What a contraction adds to the count of β-steps. *)
Definition betas_of (rule : contraction) : nat :=
  match rule with RuleBeta | RuleRec => 1 | _ => 0 end.

(** The result of an operator, built with [int] or [bool]. *)
Definition operate {A} (int : Z -> A) (bool : bool -> A) (o : op) (m n : Z) : A :=
  match o with
  | Add => int (m + n)%Z
  | Sub => int (m - n)%Z
  | Mul => int (m * n)%Z
  | Equal => bool (m =? n)%Z
  | Less => bool (m <? n)%Z
  end.
