(* Model-written and correct. The rules of Reach are applied until nothing is new. *)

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

let rec close mem reached =
  let onward = List.concat_map (fun l -> links (List.assoc l mem)) reached in
  let more = List.sort_uniq compare (reached @ onward) in
  if more = reached then reached else close mem more

let gc env mem = List.map (fun l -> (l, List.assoc l mem)) (close mem (List.map snd env))
