(** Krivine's machine follows the big steps of call by name. *)

From Lamcheck Require Import BigStepFacts MachineFacts Kam.

Lemma decompile_compile t : decompile (compile t) = t.
Proof. unfold decompile. induction t; cbn; congruence. Qed.

Notation decode_in env t := (instantiate t (map decode env)).

Lemma decode_compiled t env : decode (Closure (compile t) env) = decode_in env t.
Proof. cbn [decode]. now rewrite decompile_compile. Qed.

(** * The thunks that the machine builds *)

Definition is_variable (t : term) : bool := match t with Var _ => true | _ => false end.

(** Compiled code in an environment that covers it. Thanks to [suspend] it is
    not a variable, so one ACCESS always leads to some construct. *)
Inductive proper : closure -> Prop :=
| proper_thunk t env :
    is_variable t = false -> scoped (length env) t -> Forall proper env ->
    proper (Closure (compile t) env).

(** By recursion, to reach the thunks inside environments. *)
Fixpoint decode_closed thunk (Proper : proper thunk) {struct Proper} : closed (decode thunk).
Proof.
  destruct Proper as [t env _ Scoped Entries]. rewrite decode_compiled.
  apply instantiate_keeps_closed; [now rewrite map_length |].
  clear Scoped. induction Entries; constructor; auto.
Qed.

Lemma look_up env index :
  index < length env -> Forall proper env ->
  exists thunk, nth_error env index = Some thunk /\ proper thunk /\
                decode thunk = decode_in env (Var index).
Proof.
  intros [thunk Found]%nth_error_covered Entries.
  assert (proper thunk) by exact (Forall_nth_error _ _ _ _ Entries Found).
  exists thunk. rewrite (instantiate_var _ _ (decode thunk));
    auto using map_nth_error, decode_closed.
Qed.

Lemma suspend_proper t env :
  scoped (length env) t -> Forall proper env ->
  proper (suspend (compile t) env) /\ decode (suspend (compile t) env) = decode_in env t.
Proof.
  intros Scoped Entries. destruct (is_variable t) eqn:Form.
  - destruct t; try discriminate. destruct (look_up env index) as (thunk & Found & ?); auto.
    cbn [compile suspend]. now erewrite nth_error_nth by eassumption.
  - replace (suspend (compile t) env) with (Closure (compile t) env) by now destruct t.
    auto using proper_thunk, decode_compiled.
Qed.

Lemma decode_extends inner terms env body :
  Forall proper env -> map decode inner = terms ->
  instantiate (map_loose (argument_for (map decode env)) (length inner) body) terms
  = decode_in (inner ++ env) body.
Proof.
  intros Entries <-. rewrite map_app, <- instantiate_extends, map_length; [reflexivity |].
  induction Entries; constructor; auto using decode_closed.
Qed.

(** * Runs *)

(** On any stack, the machine takes [focus] to a value that decodes to [V]. *)
Inductive arrives (focus : closure) (i : nat) (V : term) : Prop :=
| arrives_at v env :
    is_value_form v = true -> scoped (length env) v -> Forall proper env ->
    decode_in env v = V ->
    (forall s, runs step (focus, s) i (Closure (compile v) env, s)) ->
    arrives focus i V.

Lemma arrives_now v env :
  is_value_form v = true -> scoped (length env) v -> Forall proper env ->
  arrives (Closure (compile v) env) 0 (decode_in env v).
Proof. intros. apply arrives_at with v env; auto using runs_now. Qed.

Lemma arrives_after focus i next j V :
  arrives next j V -> (forall s, runs step (focus, s) i (next, s)) -> arrives focus (i + j) V.
Proof. intros [v env] Run. apply arrives_at with v env; eauto using runs_trans. Qed.

(** However [T] is written as a term in an environment, the machine finds [V]. *)
Definition kam_finds (s : strategy) (T : term) (i : nat) (V : term) : Prop :=
  forall env t, s = Cbn -> T = decode_in env t -> scoped (length env) t -> Forall proper env ->
  arrives (Closure (compile t) env) i V.

Lemma kam_finds_past_variables s T i V :
  (forall env t, s = Cbn -> is_variable t = false -> T = decode_in env t ->
     scoped (length env) t -> Forall proper env -> arrives (Closure (compile t) env) i V) ->
  kam_finds s T i V.
Proof.
  intros Finds env t ByName Written Scoped Entries.
  destruct (is_variable t) eqn:Form; [| auto]. destruct t; try discriminate.
  destruct (look_up env index) as (thunk & Found & Proper & Decodes); auto.
  destruct Proper as [t env'].
  rewrite decode_compiled, <- Written in Decodes.
  apply (arrives_after _ 0 (Closure (compile t) env')); [auto | intros stack].
  apply runs_silently. cbn. now rewrite Found.
Qed.

(** Uses the induction hypothesis [IH] on [part] in [env], whose value has a known
    form. [Run] is the run that leads to that value, in the environment [env']. *)
Ltac run_part IH env part env' Run :=
  let v := fresh "v" in
  let Form := fresh in let Scoped := fresh in let Decodes := fresh in
  destruct (IH env part) as [v env' Form Scoped ? Decodes Run]; [solve [auto] .. |];
  destruct v; try discriminate Form; invert Decodes; cbn [scoped] in Scoped; unpack.

(** The rest of the run is that of [part] in [env], which [IH] gives. What is left
    to show is the run up to there, on any [stack]. *)
Ltac end_with IH env part before :=
  apply (arrives_after _ before (Closure (compile part) env)); [apply IH; auto | intros stack].

Lemma kam_follows_big_step s T i V : evaluates s T i V -> kam_finds s T i V.
Proof.
  revert s T i V.
  apply (evaluates_induction kam_finds (fun s a i a' => s = Cbn -> i = 0 /\ a' = a));
    [.. | easy | easy].
  all: intros *; name_premises kam_finds.
  (* In each rule, [t] has the same form as [T], and passing changes nothing. *)
  all: apply kam_finds_past_variables; intros env t -> Form Written Scoped Entries;
    repeat match goal with
           | Passes : Cbn = Cbn -> _ |- _ => destruct (Passes eq_refl); clear Passes
           end;
    destruct t; try discriminate; invert Written; cbn [scoped] in Scoped; unpack.
  1-5: now apply arrives_now.
  - run_part IH env t1 captured Function. destruct (suspend_proper t2 env) as [? Argument]; auto.
    end_with IH0 (suspend (compile t2) env :: captured) v0 (i + 0 + 1).
    + apply (decode_extends [_]); cbn [map]; now rewrite ?Argument.
    + recount by (transit; follow Function; transit; constructor).
  - run_part IH env t1 captured Function. destruct (suspend_proper t2 env) as [? Argument]; auto.
    assert (proper (Closure (compile (Rec v0)) captured)) by now constructor.
    end_with IH0 (suspend (compile t2) env :: Closure (compile (Rec v0)) captured :: captured) v0
             (i + 0 + 1).
    + apply (decode_extends [_; _]); cbn [map]; now rewrite ?Argument, ?decode_compiled.
    + recount by (transit; follow Function; transit; constructor).
  - destruct (suspend_proper t1 env) as [? Bound]; auto.
    end_with IH (suspend (compile t1) env :: env) t2 0.
    + apply (decode_extends [_]); cbn [map]; now rewrite ?Bound.
    + recount by (transit; constructor).
  - run_part IH env t1 env1 LeftOperand. run_part IH0 env t2 env2 RightOperand.
    apply arrives_at with (operate Int Bool o0 m n) []; try now destruct o0.
    intros stack. destruct o0;
      recount by (transit; follow LeftOperand; transit; follow RightOperand; transit; constructor).
  - run_part IH env t1 env1 Condition.
    destruct b; [end_with IH0 env t2 i | end_with IH0 env t3 i];
      recount by (transit; follow Condition; transit; constructor).
  - now apply (arrives_now (Pair t1 t2)).
  - run_part IH env t env1 Projected.
    destruct which0; [end_with IH0 env1 v0_1 i | end_with IH0 env1 v0_2 i];
      recount by (transit; follow Projected; transit; constructor).
  - now apply (arrives_now (Inj which0 t)).
  - run_part IH env t1 env1 Subject. destruct (suspend_proper v0 env1) as [? Payload]; auto.
    end_with IH0 (suspend (compile v0) env1 :: env) (pick which t2 t3) i.
    + destruct which; apply (decode_extends [_]); cbn [map]; now rewrite ?Payload.
    + now destruct which.
    + destruct which; recount by (transit; follow Subject; transit; constructor).
Qed.

Lemma kam_reaches_value t i v :
  closed t -> yields Cbn t i v ->
  exists result, runs step (Closure (compile t) [], []) i (result, []) /\
                 step (result, []) = None /\ decode result = v.
Proof.
  intros Closed Evaluates%small_step_iff_big_step.
  destruct (kam_follows_big_step _ _ _ _ Evaluates [] t) as [w env Form _ _ Decodes Run];
    auto using eq_sym, instantiate_closed.
  exists (Closure (compile w) env). rewrite decode_compiled. repeat split; auto. now destruct w.
Qed.
