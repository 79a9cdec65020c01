local terms = 12 -- size

local STUDENTS, COURSES, FACULTIES, CREDITS_TO_GRADUATE = 3000, 120, 8, 70
local floor = math.floor

local seed = 1088
local function random(bound)
  seed = seed * 48271 % 2147483647
  return seed % bound
end

local function filter(array, keep)
  local result = {}
  for i = 1, #array do
    if keep(array[i]) then result[#result + 1] = array[i] end
  end
  return result
end

local function exists(array, test)
  for i = 1, #array do
    if test(array[i]) then return true end
  end
  return false
end

local function sorted(array, before)
  local function sort(low, high)
    if high - low == 1 then return { array[high] } end
    local middle = floor((low + high) / 2)
    local left, right = sort(low, middle), sort(middle, high)
    local merged, i, j = {}, 1, 1
    for k = 1, high - low do
      if i > middle - low or (j <= high - middle and before(right[j], left[i])) then
        merged[k] = right[j]
        j = j + 1
      else
        merged[k] = left[i]
        i = i + 1
      end
    end
    return merged
  end
  return #array == 0 and {} or sort(0, #array)
end

local function find_student(students, number)
  local low, high = 1, #students
  while low <= high do
    local middle = floor((low + high) / 2)
    local student = students[middle]
    if student.number == number then
      return student
    elseif student.number < number then
      low = middle + 1
    else
      high = middle - 1
    end
  end
  error("no such student: " .. number)
end

local last_number = 100000

local function admit(students)
  for i = #students + 1, STUDENTS do
    last_number = last_number + 1 + random(9)
    students[i] = {
      number = last_number, faculty = random(FACULTIES), ability = 30 + random(40), credits = 0, average = 0, transcript = {},
    }
  end
end

local function make_courses()
  local courses = {}
  for code = 1, COURSES do
    courses[code] = { code = code, weight = 3 + random(4), slot = random(12), seats = 60 + random(90), roster = {} }
  end
  return courses
end

local function by_merit(a, b)
  if a.average ~= b.average then return a.average > b.average end
  return a.credits > b.credits
end

local function enrol(student, courses)
  local timetable, refused = {}, 0
  for _ = 1, 8 do
    local course = courses[(student.faculty * 15 + random(40)) % COURSES + 1]
    local roster = course.roster
    if #roster >= course.seats
      or exists(timetable, function(other) return other.slot == course.slot end)
      or exists(student.transcript, function(line) return line.course == course.code and line.mark >= 50 end) then
      refused = refused + 1
    else
      timetable[#timetable + 1] = course
      roster[#roster + 1] = student.number
      if #timetable == 4 then break end
    end
  end
  return refused
end

local function examine(course, students)
  local roster, marks = course.roster, {}
  for i = 1, #roster do
    local student = find_student(students, roster[i])
    local transcript = student.transcript
    marks[i] = student.ability + random(31)
    transcript[#transcript + 1] = { course = course.code, mark = marks[i] }
    if marks[i] >= 50 then student.credits = student.credits + course.weight end
  end
  course.roster = {}
  return #marks == 0 and 0 or sorted(marks, function(a, b) return a < b end)[floor(#marks / 2) + 1]
end

local function update_average(student, courses)
  local transcript, points, weights = student.transcript, 0, 0
  for i = 1, #transcript do
    local weight = courses[transcript[i].course].weight
    points = points + weight * transcript[i].mark
    weights = weights + weight
  end
  student.average = weights == 0 and 0 or points / weights
end

local courses, students = make_courses(), {}
local refused, medians, graduates, prizes = 0, 0, 0, 0
for _ = 1, terms do
  admit(students)
  local ranking = sorted(students, by_merit)
  for i = 1, STUDENTS do refused = refused + enrol(ranking[i], courses) end
  for c = 1, COURSES do medians = medians + examine(courses[c], students) end
  for i = 1, STUDENTS do update_average(students[i], courses) end
  for faculty = 0, FACULTIES - 1 do
    local best = sorted(filter(students, function(s) return s.faculty == faculty end), by_merit)
    for place = 1, 10 do prizes = (prizes * 31 + best[place].number) % 1000000007 end
  end
  graduates = graduates + #filter(students, function(s) return s.credits >= CREDITS_TO_GRADUATE end)
  students = filter(students, function(s) return s.credits < CREDITS_TO_GRADUATE and #s.transcript < 28 end)
end
print(string.format("refused: %d\nmedians: %d\ngraduates: %d\n%d", refused, medians, graduates, prizes))
