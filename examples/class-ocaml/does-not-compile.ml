(* Model-written. A match inside a match lacks its parentheses. *)

type program = exp
and exp =
  | UNIT
  | TRUE
  | FALSE
  | CONST of int
  | VAR of var
  | ADD of exp * exp
  | SUB of exp * exp
  | MUL of exp * exp
  | DIV of exp * exp
  | EQUAL of exp * exp
  | LESS of exp * exp
  | NOT of exp
  | NIL
  | CONS of exp * exp
  | APPEND of exp * exp
  | HEAD of exp
  | TAIL of exp
  | ISNIL of exp
  | IF of exp * exp * exp
  | LET of var * exp * exp
  | LETREC of var * var * exp * exp
  | LETMREC of (var * var * exp) * (var * var * exp) * exp
  | PROC of var * exp
  | CALL of exp * exp
  | PRINT of exp
  | SEQ of exp * exp
and var = string

type value =
  | Unit
  | Int of int
  | Bool of bool
  | List of value list
  | Procedure of var * exp * env
  | RecProcedure of var * var * exp * env
  | MRecProcedure of var * var * exp * var * var * exp * env
and env = (var * value) list

exception Undefined

let empty_env = []

let rec lookup x env =
  match env with
  | [] -> raise Undefined
  | (y, v) :: rest -> if x = y then v else lookup x rest

let rec equal v1 v2 =
  match v1, v2 with
  | Int n1, Int n2 -> n1 = n2
  | Bool b1, Bool b2 -> b1 = b2
  | List s1, List s2 -> equal_lists s1 s2
  | _ -> raise Undefined

and equal_lists s1 s2 =
  match s1, s2 with
  | [], [] -> true
  | h1 :: t1, h2 :: t2 -> equal h1 h2 && equal_lists t1 t2
  | _ -> false

let show v = match v with Int n -> string_of_int n | _ -> "<value>"

let rec eval exp env =
  match exp with
  | UNIT -> Unit
  | TRUE -> Bool true
  | FALSE -> Bool false
  | CONST n -> Int n
  | VAR x -> lookup x env
  | ADD (e1, e2) ->
    (match both e1 e2 env with Int n1, Int n2 -> Int (n1 + n2) | _ -> raise Undefined)
  | SUB (e1, e2) ->
    (match both e1 e2 env with Int n1, Int n2 -> Int (n1 - n2) | _ -> raise Undefined)
  | MUL (e1, e2) ->
    (match both e1 e2 env with Int n1, Int n2 -> Int (n1 * n2) | _ -> raise Undefined)
  | DIV (e1, e2) ->
    (match both e1 e2 env with
     | Int n1, Int n2 when n2 <> 0 -> Int (n1 / n2)
     | _ -> raise Undefined)
  | EQUAL (e1, e2) ->
    let v1, v2 = both e1 e2 env in
    Bool (equal v1 v2)
  | LESS (e1, e2) ->
    (match both e1 e2 env with Int n1, Int n2 -> Bool (n1 < n2) | _ -> raise Undefined)
  | NOT e -> match eval e env with Bool b -> Bool (not b) | _ -> raise Undefined
  | NIL -> List []
  | CONS (e1, e2) ->
    (match both e1 e2 env with v, List s -> List (v :: s) | _ -> raise Undefined)
  | APPEND (e1, e2) ->
    (match both e1 e2 env with List s1, List s2 -> List (s1 @ s2) | _ -> raise Undefined)
  | HEAD e -> (match eval e env with List (v :: _) -> v | _ -> raise Undefined)
  | TAIL e -> (match eval e env with List (_ :: s) -> List s | _ -> raise Undefined)
  | ISNIL e ->
    (match eval e env with List [] -> Bool true | List _ -> Bool false | _ -> raise Undefined)
  | IF (e1, e2, e3) ->
    (match eval e1 env with
     | Bool true -> eval e2 env
     | Bool false -> eval e3 env
     | _ -> raise Undefined)
  | LET (x, e1, e2) ->
    let v = eval e1 env in
    eval e2 ((x, v) :: env)
  | LETREC (f, x, e1, e2) -> eval e2 ((f, RecProcedure (f, x, e1, env)) :: env)
  | LETMREC ((f, x, e1), (g, y, e2), e3) ->
    let vf = MRecProcedure (f, x, e1, g, y, e2, env) in
    let vg = MRecProcedure (g, y, e2, f, x, e1, env) in
    eval e3 ((f, vf) :: (g, vg) :: env)
  | PROC (x, e) -> Procedure (x, e, env)
  | CALL (e1, e2) ->
    let vf, v = both e1 e2 env in
    (match vf with
     | Procedure (x, body, saved) -> eval body ((x, v) :: saved)
     | RecProcedure (f, x, body, saved) -> eval body ((x, v) :: (f, vf) :: saved)
     | MRecProcedure (f, x, ef, g, y, eg, saved) ->
       let vg = MRecProcedure (g, y, eg, f, x, ef, saved) in
       eval ef ((x, v) :: (f, vf) :: (g, vg) :: saved)
     | _ -> raise Undefined)
  | PRINT e -> print_endline (show (eval e env)); Unit
  | SEQ (e1, e2) ->
    let _ = eval e1 env in
    eval e2 env

and both e1 e2 env =
  let v1 = eval e1 env in
  let v2 = eval e2 env in
  (v1, v2)

let run program = eval program empty_env
