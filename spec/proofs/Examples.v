(** Worked examples: the model gives the known answers, so the premises of the
    theorems can be met under both strategies. *)

From Lamcheck Require Import Reduction Step Fuel Theorems Tactics.

(** Runs the step function to the end. *)
Ltac run :=
  repeat (eapply reaches_later; [apply step_is_reduction; vm_compute; reflexivity |]);
  apply reaches_now.

Ltac by_running := split; [recount by run | apply step_finds_values; reflexivity].

(** (mu f. \n. if n < 1 then 1 else n * f (n - 1)) 10 *)
Definition factorial_of_ten :=
  App (Rec (If (Prim Less (Var 0) (Int 1))
               (Int 1)
               (Prim Mul (Var 0) (App (Var 1) (Prim Sub (Var 0) (Int 1))))))
      (Int 10).

Example factorial s : yields s factorial_of_ten 11 (Int 3628800).
Proof. destruct s; by_running. Qed.

Example factorial_on_fuel : fuel_eval 100 [] factorial_of_ten = Answer 11 (VInt 3628800).
Proof. reflexivity. Qed.

(** (\x. x + x) ((\y. y) 3) *)
Definition used_twice := App (Lam (Prim Add (Var 0) (Var 0))) (App (Lam (Var 0)) (Int 3)).

Example by_value_evaluates_once : yields Cbv used_twice 2 (Int 6).
Proof. by_running. Qed.

Example by_name_evaluates_twice : yields Cbn used_twice 3 (Int 6).
Proof. by_running. Qed.

Definition omega := App (Lam (App (Var 0) (Var 0))) (Lam (App (Var 0) (Var 0))).

Example by_name_drops_a_loop : yields Cbn (Proj Left (Pair (Int 1) omega)) 0 (Int 1).
Proof. by_running. Qed.

Example by_name_is_stuck : stuck Cbn (App (Int 2) omega).
Proof. apply step_finds_stuck. now exists NotAFunction. Qed.

Example by_value_loops : reduces Cbv (App (Int 2) omega) RuleBeta (App (Int 2) omega).
Proof. now apply step_is_reduction. Qed.
