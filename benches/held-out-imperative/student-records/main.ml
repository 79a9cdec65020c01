let terms = 12 (* size *)

let student_count = 3000 and course_count = 120 and faculties = 8 and credits_to_graduate = 70

type line = { course : int; mark : int }

type student = {
  number : int;
  faculty : int;
  ability : int;
  mutable credits : int;
  mutable average : float;
  mutable transcript : line list;
}

type course = { code : int; weight : int; slot : int; seats : int; roster : int array; mutable enrolled : int }

let seed = ref 1088
let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let select (array : student array) keep =
  let kept = ref [] in
  for i = Array.length array - 1 downto 0 do
    if keep array.(i) then kept := array.(i) :: !kept
  done;
  Array.of_list !kept

let sorted array before =
  let rec sort low high =
    if high - low = 1 then [| array.(low) |]
    else begin
      let middle = (low + high) / 2 in
      let left = sort low middle and right = sort middle high in
      let merged = Array.make (high - low) left.(0) and i = ref 0 and j = ref 0 in
      for k = 0 to high - low - 1 do
        if !i = middle - low || (!j < high - middle && before right.(!j) left.(!i)) then begin
          merged.(k) <- right.(!j);
          incr j
        end
        else begin
          merged.(k) <- left.(!i);
          incr i
        end
      done;
      merged
    end
  in
  if Array.length array = 0 then [||] else sort 0 (Array.length array)

let find_student students number =
  let rec search low high =
    if low > high then failwith "no such student"
    else
      let middle = (low + high) / 2 in
      let student = students.(middle) in
      if student.number = number then student
      else if student.number < number then search (middle + 1) high
      else search low (middle - 1)
  in
  search 0 (Array.length students - 1)

let last_number = ref 100000

let admit students =
  let newcomer _ =
    last_number := !last_number + 1 + random 9;
    let faculty = random faculties in
    { number = !last_number; faculty; ability = 30 + random 40; credits = 0; average = 0.; transcript = [] }
  in
  Array.append students (Array.init (student_count - Array.length students) newcomer)

let make_courses () =
  Array.init course_count (fun code ->
      let weight = 3 + random 4 in
      let slot = random 12 in
      let seats = 60 + random 90 in
      { code; weight; slot; seats; roster = Array.make seats 0; enrolled = 0 })

let by_merit a b = if a.average <> b.average then a.average > b.average else a.credits > b.credits

let enrol student courses =
  let timetable = ref [] and granted = ref 0 and refused = ref 0 in
  while !granted + !refused < 8 && !granted < 4 do
    let course = courses.((student.faculty * 15 + random 40) mod course_count) in
    if course.enrolled >= course.seats
       || List.exists (fun other -> other.slot = course.slot) !timetable
       || List.exists (fun line -> line.course = course.code && line.mark >= 50) student.transcript
    then incr refused
    else begin
      timetable := course :: !timetable;
      incr granted;
      course.roster.(course.enrolled) <- student.number;
      course.enrolled <- course.enrolled + 1
    end
  done;
  !refused

let examine course students =
  let sit i =
    let student = find_student students course.roster.(i) in
    let mark = student.ability + random 31 in
    student.transcript <- { course = course.code; mark } :: student.transcript;
    if mark >= 50 then student.credits <- student.credits + course.weight;
    mark
  in
  let marks = Array.init course.enrolled sit in
  course.enrolled <- 0;
  if Array.length marks = 0 then 0 else (sorted marks (fun (a : int) b -> a < b)).(Array.length marks / 2)

let update_average student courses =
  let rec sum points weights = function
    | [] -> if weights = 0 then 0. else float points /. float weights
    | line :: rest ->
      let weight = courses.(line.course).weight in
      sum (points + weight * line.mark) (weights + weight) rest
  in
  student.average <- sum 0 0 student.transcript

let () =
  let courses = make_courses () and staying = ref [||] in
  let refused = ref 0 and medians = ref 0 and graduates = ref 0 and prizes = ref 0 in
  for _ = 1 to terms do
    let students = admit !staying in
    Array.iter (fun student -> refused := !refused + enrol student courses) (sorted students by_merit);
    Array.iter (fun course -> medians := !medians + examine course students) courses;
    Array.iter (fun student -> update_average student courses) students;
    for faculty = 0 to faculties - 1 do
      let best = sorted (select students (fun s -> s.faculty = faculty)) by_merit in
      for place = 0 to 9 do prizes := (!prizes * 31 + best.(place).number) mod 1000000007 done
    done;
    graduates := !graduates + Array.length (select students (fun s -> s.credits >= credits_to_graduate));
    staying := select students (fun s -> s.credits < credits_to_graduate && List.length s.transcript < 28)
  done;
  Printf.printf "refused: %d\nmedians: %d\ngraduates: %d\n%d\n" !refused !medians !graduates !prizes
