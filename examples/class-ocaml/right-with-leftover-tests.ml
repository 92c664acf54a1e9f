(* Model-written. Right. Pasted from the toplevel, with tests, one of which raises. *)

#print_depth 1000;;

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
  | MRecProcedure of (var * var * exp) * (var * var * exp) * env
and env = var -> value;;

let empty_env _ = failwith "unbound variable"
let bind x v env = fun y -> if y = x then v else env y;;

let number = function Int n -> n | _ -> failwith "not an integer"
let truth = function Bool b -> b | _ -> failwith "not a boolean"
let elements = function List s -> s | _ -> failwith "not a list";;

let rec equal left right =
  match left with
  | Int n -> n = number right
  | Bool b -> b = truth right
  | List s -> List.length s = List.length (elements right) && List.for_all2 equal s (elements right)
  | _ -> failwith "not comparable";;

let bind_both first second env =
  let f, _, _ = first and g, _, _ = second in
  bind g (MRecProcedure (second, first, env)) (bind f (MRecProcedure (first, second, env)) env);;

let print = function Int n -> Format.printf "%d@\n" n | _ -> Format.printf "?";;

let rec eval exp env =
  match exp with
  | UNIT -> Unit
  | TRUE -> Bool true
  | FALSE -> Bool false
  | NIL -> List []
  | CONST n -> Int n
  | VAR x -> env x
  | ADD (l, r) -> Int (number (eval l env) + number (eval r env))
  | SUB (l, r) -> Int (number (eval l env) - number (eval r env))
  | MUL (l, r) -> Int (number (eval l env) * number (eval r env))
  | DIV (l, r) -> Int (number (eval l env) / number (eval r env))
  | LESS (l, r) -> Bool (number (eval l env) < number (eval r env))
  | EQUAL (l, r) -> Bool (equal (eval l env) (eval r env))
  | NOT e -> Bool (not (truth (eval e env)))
  | CONS (l, r) -> List (eval l env :: elements (eval r env))
  | APPEND (l, r) -> List (elements (eval l env) @ elements (eval r env))
  | HEAD e -> (match elements (eval e env) with [] -> failwith "empty" | v :: _ -> v)
  | TAIL e -> (match elements (eval e env) with [] -> failwith "empty" | _ :: s -> List s)
  | ISNIL e -> Bool (List.length (elements (eval e env)) = 0)
  | IF (test, yes, no) -> if truth (eval test env) then eval yes env else eval no env
  | LET (x, bound, body) -> eval body (bind x (eval bound env) env)
  | LETREC (f, x, body, rest) -> eval rest (bind f (RecProcedure (f, x, body, env)) env)
  | LETMREC (first, second, rest) -> eval rest (bind_both first second env)
  | PROC (x, body) -> Procedure (x, body, env)
  | CALL (callee, argument) -> apply (eval callee env) (eval argument env)
  | PRINT e -> print (eval e env); Unit
  | SEQ (first, second) -> ignore (eval first env); eval second env

and apply callee v =
  match callee with
  | Procedure (x, body, saved) -> eval body (bind x v saved)
  | RecProcedure (f, x, body, saved) -> eval body (bind f callee (bind x v saved))
  | MRecProcedure (((_, x, body) as own), other, saved) ->
    eval body (bind x v (bind_both own other saved))
  | _ -> failwith "not a function";;

let runml program = eval program empty_env
;;

let double = PROC ("x", ADD (VAR "x", VAR "x"));;
runml (CALL (double, CONST 21));;
runml (PRINT (CALL (double, CONST 4)));;
(* should be an error *)
runml (HEAD NIL);;
print_endline "all done"