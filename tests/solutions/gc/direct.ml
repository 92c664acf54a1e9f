(* Model-written and correct. A worklist of locations that are still to be visited. *)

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

let links value =
  match value with
  | Int _ -> []
  | Bool _ -> []
  | Loc l -> [l]
  | Record fields -> List.map snd fields
  | Closure (_, _, saved) -> List.map snd saved
  | RecClosure (_, _, _, saved) -> List.map snd saved

let rec mark mem seen work =
  match work with
  | [] -> seen
  | l :: rest ->
    if List.mem l seen then mark mem seen rest
    else mark mem (l :: seen) (links (List.assoc l mem) @ rest)

let gc env mem =
  let live = mark mem [] (List.map snd env) in
  List.filter (fun (l, _) -> List.mem l live) mem
