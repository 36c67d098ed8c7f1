(** The environment semantics is sound and complete, up to decoding. *)

From Lamcheck Require Export Env BigStepFacts.

#[export] Hint Constructors well_formed env_evaluates : lam.

(** The term that [t] stands for in [env]. *)
Notation decode_in env t := (instantiate t (map decode env)).

(** * Decoding *)

Lemma decode_value v : value Cbv (decode v).
Proof. induction v; cbn; auto with lam. Qed.

(** By recursion, since the induction principle that Coq derives does not look
    inside environments. *)
Fixpoint decode_closed v (Formed : well_formed v) {struct Formed} : closed (decode v).
Proof.
  destruct Formed as [body env Scoped Entries | body env Scoped Entries | | | | |].
  1-2: apply instantiate_keeps_closed; [now rewrite map_length |];
       clear Scoped; induction Entries; constructor; auto.
  all: cbn; auto.
Qed.

Lemma decode_all_closed env : Forall well_formed env -> Forall closed (map decode env).
Proof. induction 1; constructor; auto using decode_closed. Qed.

Lemma entry_well_formed env index v :
  Forall well_formed env -> nth_error env index = Some v -> well_formed v.
Proof. apply Forall_nth_error. Qed.

Lemma decode_var env index v :
  Forall well_formed env -> nth_error env index = Some v -> decode_in env (Var index) = decode v.
Proof.
  intros Entries Found. apply instantiate_var; [now apply map_nth_error |].
  eauto using decode_closed, entry_well_formed.
Qed.

Lemma decode_extends inner env body :
  Forall well_formed env ->
  instantiate (map_loose (argument_for (map decode env)) (length inner) body) (map decode inner)
  = decode_in (inner ++ env) body.
Proof.
  intros. rewrite map_app, <- instantiate_extends, map_length; auto using decode_all_closed.
Qed.

Lemma decode_operate o m n : decode (operate VInt VBool o m n) = operate Int Bool o m n.
Proof. now destruct o. Qed.

(** * Well-formedness *)

Ltac open_well_formed :=
  repeat match goal with
         | H : well_formed (_ _) |- _ => invert H
         end.

Lemma env_well_formed env t i v : env_evaluates env t i v -> covers env t -> well_formed v.
Proof.
  unfold covers. induction 1; cbn [scoped]; intros [Scoped Entries]; unpack;
    repeat match goal with
           | IH : scoped (length env) ?t /\ _ -> _, H : scoped (length env) ?t |- _ =>
               specialize (IH (conj H Entries))
           end;
    open_well_formed; auto 7 with lam.
  - eauto using entry_well_formed.
  - destruct o; constructor.
  - destruct b; auto.
  - now destruct which.
  - destruct which; auto.
Qed.

(** Records that each value computed so far is well-formed. *)
Ltac note_well_formed :=
  repeat match goal with
         | Evaluates : env_evaluates ?env ?t _ ?v,
           Scoped : scoped (length ?env) ?t, Entries : Forall well_formed ?env |- _ =>
             lazymatch goal with _ : well_formed v |- _ => fail | _ => idtac end;
             pose proof (env_well_formed _ _ _ _ Evaluates (conj Scoped Entries))
         end.

(** * Soundness *)

Lemma env_to_big_step env t i v :
  env_evaluates env t i v -> covers env t -> evaluates Cbv (decode_in env t) i (decode v).
Proof.
  unfold covers. induction 1; cbn [scoped]; intros [Scoped Entries]; unpack;
    note_well_formed; open_well_formed.
  - erewrite decode_var by eassumption. apply value_evaluates, decode_value.
  - constructor.
  - constructor.
  - constructor.
  - constructor.
  - constructor.
  - eapply evaluates_call; [now apply IHenv_evaluates1 | auto with lam |].
    rewrite (decode_extends [argument]) by assumption. auto.
  - eapply evaluates_rec_call; [now apply IHenv_evaluates1 | auto with lam |].
    rewrite (decode_extends [argument; VRec body captured]) by assumption. auto 6 with lam.
  - eapply evaluates_let; [auto with lam |].
    rewrite (decode_extends [bound]) by assumption. auto.
  - rewrite decode_operate. apply evaluates_prim; auto.
  - apply evaluates_if with b; [auto | destruct b; auto].
  - apply evaluates_pair; auto with lam.
  - rewrite <- (Nat.add_0_r i). apply evaluates_proj with (decode v) (decode w); [auto |].
    destruct which; apply value_evaluates, decode_value.
  - apply evaluates_inj; auto with lam.
  - apply evaluates_case with which (decode payload); [auto |].
    destruct which; cbn [pick]; rewrite (decode_extends [payload]) by assumption; auto.
Qed.

Lemma env_sound env t i v :
  covers env t -> env_evaluates env t i v -> yields Cbv (decode_in env t) i (decode v).
Proof. auto using evaluates_yields, env_to_big_step. Qed.

(** * Completeness *)

(** However [T] is written as a term in an environment, [env_evaluates] finds [V]. *)
Definition env_finds (s : strategy) (T : term) (i : nat) (V : term) : Prop :=
  forall env t, s = Cbv -> T = decode_in env t ->
  scoped (length env) t -> Forall well_formed env ->
  exists v, env_evaluates env t i v /\ decode v = V.

(** A variable needs no induction: its entry is a value already. *)
Lemma env_finds_var env index i V :
  index < length env -> Forall well_formed env ->
  evaluates Cbv (decode_in env (Var index)) i V ->
  exists v, env_evaluates env (Var index) i v /\ decode v = V.
Proof.
  intros [v Found]%nth_error_covered Entries Evaluates.
  erewrite decode_var in Evaluates by eassumption.
  apply value_evaluates_only in Evaluates as [-> ->]; eauto using decode_value with lam.
Qed.

(** Uses the induction hypothesis [IH] on [part] in [env], and calls the value [v]. *)
Ltac find_value IH env part v :=
  destruct (IH env part) as (v & ? & ?); [solve [auto with lam] .. | subst; note_well_formed].

(** The decoding of [v] has a known form, so [v] has the same. *)
Ltac same_form v :=
  match goal with Decodes : decode v = _ |- _ => destruct v; invert Decodes end;
  open_well_formed.

Lemma big_step_to_env s T i V : evaluates s T i V -> env_finds s T i V.
Proof.
  revert s T i V. apply (evaluates_induction env_finds env_finds); [.. | easy | easy].
  (* In each rule, [t] is a variable or has the same form as [T]. *)
  all: intros *; name_premises env_finds.
  all: intros env t -> Written Scoped Entries; destruct t; try discriminate Written;
    [ apply env_finds_var; [assumption .. |]; rewrite <- Written; eauto with lam
    | invert Written; cbn [scoped] in Scoped; unpack ].
  1-5: eauto with lam.
  - find_value IH env t1 function. same_form function. find_value IH0 env t2 argument.
    pose proof (decode_extends [argument] env0 body0).
    find_value IH1 (argument :: env0) body0 result. eauto with lam.
  - find_value IH env t1 function. same_form function. find_value IH0 env t2 argument.
    pose proof (decode_extends [argument; VRec body0 env0] env0 body0).
    find_value IH1 (argument :: VRec body0 env0 :: env0) body0 result. eauto with lam.
  - find_value IH env t1 bound. pose proof (decode_extends [bound] env t2).
    find_value IH0 (bound :: env) t2 result. eauto with lam.
  - find_value IH env t1 l. same_form l. find_value IH0 env t2 r. same_form r.
    eauto using decode_operate with lam.
  - find_value IH env t1 condition. same_form condition.
    destruct b; [find_value IH0 env t2 result | find_value IH0 env t3 result]; eauto with lam.
  - find_value IH env t1 l. find_value IH0 env t2 r. eauto with lam.
  - find_value IH env t both. same_form both.
    assert (j = 0 /\ v = decode (pick which0 both1 both2)) as [-> ->].
    { apply (value_evaluates_only Cbv); [apply decode_value | now destruct which0]. }
    rewrite Nat.add_0_r. eauto with lam.
  - find_value IH env t payload. eauto with lam.
  - find_value IH env t1 subject. same_form subject.
    pose proof (decode_extends [subject] env (pick which t2 t3)).
    destruct which;
      [find_value IH0 (subject :: env) t2 result | find_value IH0 (subject :: env) t3 result];
      eauto with lam.
Qed.

Lemma env_complete env t i v :
  covers env t -> yields Cbv (decode_in env t) i v ->
  exists w, env_evaluates env t i w /\ decode w = v.
Proof. intros [] Finds%small_step_iff_big_step%big_step_to_env. now apply Finds. Qed.
