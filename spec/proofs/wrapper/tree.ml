(* Between the protocol's trees, with indices, and the model's terms. *)

open Model

let operators = [ (Add, "+"); (Sub, "-"); (Mul, "*"); (Equal, "=="); (Less, "<") ]
let sides = [ (Left, "0"); (Right, "1") ]

let malformed what = raise (Json.Malformed ("not " ^ what))

let named what table name =
  match List.find_opt (fun (_, other) -> other = name) table with
  | Some (found, _) -> found
  | None -> malformed what

let rec to_term (tree : Json.t) : term =
  match tree with
  | Array (String tag :: parts) -> (
      match (tag, parts) with
      | "var", [ Number digits ] -> (
          match int_of_string_opt digits with
          | Some index when index >= 0 -> Var (Number.nat_of_int index)
          | _ -> malformed "an index")
      | "int", [ Number digits ] -> (
          match Int64.of_string_opt digits with
          | Some n -> Int (Number.z_of_int64 n)
          | None -> malformed "an integer of 64 bits")
      | "lam", [ body ] -> Lam (to_term body)
      | "app", [ f; a ] -> App (to_term f, to_term a)
      | "let", [ a; body ] -> Let (to_term a, to_term body)
      | "rec", [ body ] -> Rec (to_term body)
      | "bool", [ Bool b ] -> Bool b
      | "unit", [] -> Unit
      | "prim", [ String op; a; b ] -> Prim (named "an operator" operators op, to_term a, to_term b)
      | "if", [ c; yes; no ] -> If (to_term c, to_term yes, to_term no)
      | "pair", [ a; b ] -> Pair (to_term a, to_term b)
      | "proj", [ Number side; a ] -> Proj (named "a side" sides side, to_term a)
      | "inj", [ Number side; a ] -> Inj (named "a side" sides side, to_term a)
      | "case", [ a; left; right ] -> Case (to_term a, to_term left, to_term right)
      | _ -> malformed ("a tree: " ^ tag))
  | _ -> malformed "a tree"

let rec of_term (term : term) : Json.t =
  let node tag (details : Json.t list) parts =
    Json.Array ((Json.String tag :: details) @ List.map of_term parts)
  in
  match term with
  | Var index -> node "var" [ Number (string_of_int (Number.int_of_nat index)) ] []
  | Int n -> node "int" [ Number (Int64.to_string (Number.int64_of_z n)) ] []
  | Lam body -> node "lam" [] [ body ]
  | App (f, a) -> node "app" [] [ f; a ]
  | Let (a, body) -> node "let" [] [ a; body ]
  | Rec body -> node "rec" [] [ body ]
  | Bool b -> node "bool" [ Bool b ] []
  | Unit -> node "unit" [] []
  | Prim (op, a, b) -> node "prim" [ String (List.assoc op operators) ] [ a; b ]
  | If (c, yes, no) -> node "if" [] [ c; yes; no ]
  | Pair (a, b) -> node "pair" [] [ a; b ]
  | Proj (side, a) -> node "proj" [ Number (List.assoc side sides) ] [ a ]
  | Inj (side, a) -> node "inj" [ Number (List.assoc side sides) ] [ a ]
  | Case (a, left, right) -> node "case" [] [ a; left; right ]
