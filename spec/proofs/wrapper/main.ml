(* The proved step function behind the line protocol: `model cbv` or `model cbn`.
   This file only repeats [Model.step] and counts β-steps. *)

let describe : Model.reason -> string = function
  | NotAFunction -> "applying what is not a function"
  | NotAnInteger -> "an operand is not an integer"
  | NotABoolean -> "the condition is not a boolean"
  | NotAPair -> "projecting from what is not a pair"
  | NotAnInjection -> "case of what is not an injection"
  | Unbound -> "a variable is unbound"

let run (strategy : Model.strategy) ~(fuel : int) (term : Model.term) : Json.t =
  let rec loop ~betas term : Json.t =
    match Model.step strategy term with
    | Value -> Object [ ("value", Tree.of_term term); ("betas", Number (string_of_int betas)) ]
    | Stuck why -> Object [ ("stuck", String (describe why)) ]
    | Next (rule, next) ->
        let betas = betas + Number.int_of_nat (Model.betas_of rule) in
        if betas > fuel then Object [ ("out_of_fuel", Bool true) ] else loop ~betas next
  in
  loop ~betas:0 term

let answer (strategy : Model.strategy) (line : string) : Json.t =
  try
    let members = match Json.parse line with Object members -> members | _ -> [] in
    match (List.assoc_opt "term" members, List.assoc_opt "fuel" members) with
    | Some tree, Some (Number digits) when String.for_all (String.contains "0123456789") digits ->
        (* No run spends more fuel than an [int] holds. *)
        let fuel = Option.value (int_of_string_opt digits) ~default:max_int in
        run strategy ~fuel (Tree.to_term tree)
    | _ -> raise (Json.Malformed "a request needs a term and a whole number as its fuel")
  with Number.Too_large | Stack_overflow -> Object [ ("limit", Bool true) ]

let greeting (strategy : string) : Json.t =
  let features = [ "int"; "bool"; "unit"; "let"; "pair"; "sum"; "rec" ] in
  Object
    [
      ("protocol", Number "1");
      ("name", String ("model-" ^ strategy));
      ("strategy", String strategy);
      ("variables", String "indices");
      ("features", Array (List.map (fun feature -> Json.String feature) features));
      ("fuel", Bool true);
      ("exact_fuel", Bool true);
      ("int_bits", Number "64");
      ("max_depth", Number "100000");
    ]

let fail (message : string) =
  prerr_endline ("model: " ^ message);
  exit 2

let serve (name : string) (strategy : Model.strategy) : unit =
  let say message = print_endline (Json.to_string message) in
  say (greeting name);
  try
    while true do say (answer strategy (input_line stdin)) done
  with
  | End_of_file -> ()
  | Json.Malformed why -> fail why

let () =
  match Sys.argv with
  | [| _; "cbv" |] -> serve "cbv" Cbv
  | [| _; "cbn" |] -> serve "cbn" Cbn
  | _ -> fail "expected one argument, cbv or cbn"
