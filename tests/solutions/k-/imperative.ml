(* Cells are OCaml's references. A kind is checked as soon as its operand has a value, and a
   procedure is looked for only after its arguments have theirs. *)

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
    | LETF of id * id list * exp * exp
    | CALLV of id * exp list
    | CALLR of id * id list
    | RECORD of (id * exp) list
    | FIELD of exp * id
    | ASSIGN of id * exp
    | ASSIGNF of exp * id * exp
    | READ of id
    | WRITE of exp

  type value = Num of int | Bool of bool | Unit | Record of (id * value ref) list
  type meaning = Cell of value ref | Procedure of id list * exp * (id * meaning) list

  exception Stuck

  let cell env x = match List.assoc x env with Cell cell -> cell | Procedure _ -> raise Stuck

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
    | LETV (x, a, body) -> eval ((x, Cell (ref (eval env a))) :: env) body
    | LETF (f, parameters, body, rest) -> eval ((f, Procedure (parameters, body, env)) :: env) rest
    | CALLV (f, arguments) -> call env f (cells env arguments)
    | CALLR (f, names) -> call env f (List.map (cell env) names)
    | RECORD [] -> Unit
    | RECORD fields -> Record (List.combine (List.map fst fields) (cells env (List.map snd fields)))
    | FIELD (record, x) -> !(field env record x)
    | ASSIGNF (record, x, a) -> let target = field env record x in target := eval env a; !target
    | ASSIGN (x, a) -> let target = cell env x in target := eval env a; !target
    | READ x -> let target = cell env x in target := Num (Scanf.sscanf (read_line ()) " %d" Fun.id); !target
    | WRITE a -> let n = integer env a in Printf.printf "%d\n" n; Num n

  and integer env exp = match eval env exp with Num n -> n | _ -> raise Stuck
  and boolean env exp = match eval env exp with Bool b -> b | _ -> raise Stuck

  and field env exp x =
    match eval env exp with Record fields -> List.assoc x fields | _ -> raise Stuck

  and cells env exps = List.rev (List.fold_left (fun all exp -> ref (eval env exp) :: all) [] exps)

  and call env f cells =
    match List.assoc f env with
    | Procedure (parameters, body, saved) as self ->
      eval (List.map2 (fun x cell -> (x, Cell cell)) parameters cells @ ((f, self) :: saved)) body
    | Cell _ -> raise Stuck

  let emptyMemory = ()
  let emptyEnv = []
  let run ((), env, program) = eval env program
end
