(* Model-written and correct. What can be reached is copied to a new memory, depth first. *)

type program = exp
and exp =
  | CONST of int
  | VAR of var
  | ADD of exp * exp
  | SUB of exp * exp
  | MUL of exp * exp
  | DIV of exp * exp
  | ISZERO of exp
  | IF of exp * exp * exp
  | LET of var * exp * exp
  | LETREC of var * var * exp * exp
  | PROC of var * exp
  | CALL of exp * exp
  | CALLREF of exp * var
  | ASSIGN of var * exp
  | SEQ of exp * exp
  | EMPTYREC
  | REC of var * exp * var * exp
  | FIELD of exp * var
  | FIELDASSIGN of exp * var * exp
  | NEW of exp
  | ADDROF of var
  | DEREF of exp
  | STORE of exp * exp
and var = string

type value =
  | Int of int
  | Bool of bool
  | Loc of loc
  | Record of (var * loc) list
  | Closure of var * exp * env
  | RecClosure of var * var * exp * env
and loc = int
and env = (var * loc) list
and mem = (loc * value) list

let gc env mem =
  let rec copy kept l =
    if List.mem_assoc l kept then kept
    else
      let value = List.assoc l mem in
      let larger = (l, value) :: kept in
      match value with
      | Loc next -> copy larger next
      | Record named | Closure (_, _, named) | RecClosure (_, _, _, named) -> copy_all larger named
      | _ -> larger
  and copy_all kept named = List.fold_left (fun so_far (_, l) -> copy so_far l) kept named in
  copy_all [] env
