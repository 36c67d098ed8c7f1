(** Big steps with environments and closures: the evaluator [env]. *)

From Lamcheck Require Export Subst.

Inductive val :=
| VLam (body : term) (env : list val)
| VRec (body : term) (env : list val)
| VInt (n : Z)
| VBool (b : bool)
| VUnit
| VPair (l r : val)
| VInj (which : side) (payload : val).

(** A closure stands for its code, with each variable replaced by the decoding
    of its entry. *)
Fixpoint decode (v : val) : term :=
  match v with
  | VLam body env => instantiate (Lam body) (map decode env)
  | VRec body env => instantiate (Rec body) (map decode env)
  | VInt n => Int n
  | VBool b => Bool b
  | VUnit => Unit
  | VPair a b => Pair (decode a) (decode b)
  | VInj which a => Inj which (decode a)
  end.

(** Each closure's environment covers its code, at any depth. *)
Inductive well_formed : val -> Prop :=
| well_formed_lam body env :
    scoped (length env) (Lam body) -> Forall well_formed env -> well_formed (VLam body env)
| well_formed_rec body env :
    scoped (length env) (Rec body) -> Forall well_formed env -> well_formed (VRec body env)
| well_formed_int n : well_formed (VInt n)
| well_formed_bool b : well_formed (VBool b)
| well_formed_unit : well_formed VUnit
| well_formed_pair a b : well_formed a -> well_formed b -> well_formed (VPair a b)
| well_formed_inj which a : well_formed a -> well_formed (VInj which a).

Definition covers (env : list val) (t : term) : Prop :=
  scoped (length env) t /\ Forall well_formed env.

(** [env_evaluates env t betas v]: in [env], [t] evaluates to [v] with [betas] β-steps. *)
Inductive env_evaluates (env : list val) : term -> nat -> val -> Prop :=
| env_var index v : nth_error env index = Some v -> env_evaluates env (Var index) 0 v
| env_lam body : env_evaluates env (Lam body) 0 (VLam body env)
| env_rec body : env_evaluates env (Rec body) 0 (VRec body env)
| env_int n : env_evaluates env (Int n) 0 (VInt n)
| env_bool b : env_evaluates env (Bool b) 0 (VBool b)
| env_unit : env_evaluates env Unit 0 VUnit
| env_call f a body captured argument v i j k :
    env_evaluates env f i (VLam body captured) -> env_evaluates env a j argument ->
    env_evaluates (argument :: captured) body k v ->
    env_evaluates env (App f a) (i + j + 1 + k) v
| env_rec_call f a body captured argument v i j k :
    env_evaluates env f i (VRec body captured) -> env_evaluates env a j argument ->
    env_evaluates (argument :: VRec body captured :: captured) body k v ->
    env_evaluates env (App f a) (i + j + 1 + k) v
| env_let a body bound v i j :
    env_evaluates env a i bound -> env_evaluates (bound :: env) body j v ->
    env_evaluates env (Let a body) (i + j) v
| env_prim o a b m n i j :
    env_evaluates env a i (VInt m) -> env_evaluates env b j (VInt n) ->
    env_evaluates env (Prim o a b) (i + j) (operate VInt VBool o m n)
| env_if c yes no b v i j :
    env_evaluates env c i (VBool b) -> env_evaluates env (if b then yes else no) j v ->
    env_evaluates env (If c yes no) (i + j) v
| env_pair a b v w i j :
    env_evaluates env a i v -> env_evaluates env b j w ->
    env_evaluates env (Pair a b) (i + j) (VPair v w)
| env_proj which pair v w i :
    env_evaluates env pair i (VPair v w) ->
    env_evaluates env (Proj which pair) i (pick which v w)
| env_inj which a v i :
    env_evaluates env a i v -> env_evaluates env (Inj which a) i (VInj which v)
| env_case subject l r which payload v i j :
    env_evaluates env subject i (VInj which payload) ->
    env_evaluates (payload :: env) (pick which l r) j v ->
    env_evaluates env (Case subject l r) (i + j) v.
