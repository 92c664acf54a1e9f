(* Cells are OCaml's references. A kind is checked as soon as its operand has a value. *)

module K = struct
  type id = string
  type exp =
    | NUM of int
    | TRUE
    | FALSE
    | UNIT
    | VAR of id
    | ADD of exp * exp
    | SUB of exp * exp
    | MUL of exp * exp
    | DIV of exp * exp
    | EQUAL of exp * exp
    | LESS of exp * exp
    | NOT of exp
    | SEQ of exp * exp
    | IF of exp * exp * exp
    | WHILE of exp * exp
    | LETV of id * exp * exp
    | ASSIGN of id * exp
    | READ of id
    | WRITE of exp

  type value = Num of int | Bool of bool | Unit

  exception Stuck

  let cell env x = List.assoc x env

  let rec eval env = function
    | NUM n -> Num n
    | TRUE -> Bool true
    | FALSE -> Bool false
    | UNIT -> Unit
    | VAR x -> !(cell env x)
    | ADD (a, b) -> let n = integer env a in Num (n + integer env b)
    | SUB (a, b) -> let n = integer env a in Num (n - integer env b)
    | MUL (a, b) -> let n = integer env a in Num (n * integer env b)
    | DIV (a, b) -> let n = integer env a in Num (n / integer env b)
    | LESS (a, b) -> let n = integer env a in Bool (n < integer env b)
    | EQUAL (a, b) -> let v = eval env a in Bool (v = eval env b)
    | NOT a -> Bool (not (boolean env a))
    | SEQ (a, b) -> ignore (eval env a); eval env b
    | IF (condition, a, b) -> eval env (if boolean env condition then a else b)
    | WHILE (condition, body) -> while boolean env condition do ignore (eval env body) done; Unit
    | LETV (x, a, body) -> eval ((x, ref (eval env a)) :: env) body
    | ASSIGN (x, a) -> let target = cell env x in target := eval env a; !target
    | READ x -> let target = cell env x in target := Num (Scanf.sscanf (read_line ()) " %d" Fun.id); !target
    | WRITE a -> let n = integer env a in Printf.printf "%d\n" n; Num n

  and integer env exp = match eval env exp with Num n -> n | _ -> raise Stuck
  and boolean env exp = match eval env exp with Bool b -> b | _ -> raise Stuck

  let emptyMemory = ()
  let emptyEnv = []
  let run ((), env, program) = eval env program
end
