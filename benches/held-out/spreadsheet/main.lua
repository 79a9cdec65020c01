local n = 110 -- size

local floor, byte = math.floor, string.byte

-- A map is {even, value, odd} or false, a list is {head, tail} or nil, and a bad value is a string.
local function find(map, key)
  while map do
    if key == 1 then return map[2] end
    map, key = map[key % 2 * 2 + 1], floor(key / 2)
  end
  return false
end

local blank = { false, false, false }

local function store(map, key, value)
  map = map or blank
  if key == 1 then return { map[1], value, map[3] } end
  if key % 2 == 0 then return { store(map[1], floor(key / 2), value), map[2], map[3] } end
  return { map[1], map[2], store(map[3], floor(key / 2), value) }
end

local columns, rows = 8, 400
local operators = { { [60] = "<" }, { [43] = "+", [45] = "-" }, { [42] = "*", [47] = "/" } }

local function parse(text)
  local i = 1
  local function peek() return byte(text, i) or 0 end
  local function expect(mark, parsed)
    if peek() ~= byte(mark) then error("expected " .. mark) end
    i = i + 1
    return parsed
  end
  local function number()
    local x = 0
    while peek() >= 48 and peek() <= 57 do x, i = 10 * x + peek() - 48, i + 1 end
    return x
  end
  local function cell()
    local column = peek() - 65
    i = i + 1
    return number() * columns + column
  end
  local function keyword(tag)
    i = i + #tag
    return expect("(", tag)
  end
  local function formula(level)
    if level <= 3 then
      local left = formula(level + 1)
      while operators[level][peek()] do
        local operator = operators[level][peek()]
        i = i + 1
        left = { operator, left, formula(level + 1) }
      end
      return left
    end
    local c = peek()
    if c >= 48 and c <= 57 then return { "number", number() } end
    if c == 40 then
      i = i + 1
      return expect(")", formula(1))
    end
    if c == 83 or c == 77 then return { keyword(c == 83 and "SUM" or "MAX"), expect(":", cell()), expect(")", cell()) } end
    if c == 73 then return { keyword("IF"), expect(",", formula(1)), expect(",", formula(1)), expect(")", formula(1)) } end
    if c == 84 then return { keyword("TRY"), expect(",", formula(1)), expect(")", formula(1)) } end
    return { "cell", cell() }
  end
  return formula(1)
end

local function inputs(formula, others)
  local tag = formula[1]
  if tag == "cell" then return { formula[2], others } end
  if tag == "SUM" or tag == "MAX" then
    for place = formula[3], formula[2], -columns do others = { place, others } end
  elseif tag ~= "number" then
    for part = #formula, 2, -1 do others = inputs(formula[part], others) end
  end
  return others
end

local function read(values, place)
  local value = find(values, place) or 0
  if type(value) == "string" then error(value, 0) end
  return value
end

local function evaluate(values, formula)
  local tag = formula[1]
  if tag == "cell" then return read(values, formula[2]) end
  if tag == "number" then return formula[2] end
  if tag == "IF" then return evaluate(values, evaluate(values, formula[2]) == 0 and formula[4] or formula[3]) end
  if tag == "TRY" then
    local ok, value = pcall(evaluate, values, formula[2])
    return ok and value or evaluate(values, formula[3])
  elseif tag == "SUM" or tag == "MAX" then
    local sofar = 0
    for place = formula[2], formula[3], columns do
      local x = read(values, place)
      if tag == "SUM" then sofar = sofar + x elseif sofar < x then sofar = x end
    end
    return sofar
  end
  local a, b = evaluate(values, formula[2]), evaluate(values, formula[3])
  if tag == "+" then return a + b elseif tag == "-" then return a - b elseif tag == "*" then return a * b end
  if tag == "<" then return a < b and 1 or 0 end
  if b == 0 then error("division by zero", 0) end
  return floor(a / b)
end

local formulas, readers, values = false, false, false

local function forget(place)
  if not find(values, place) then return end
  values = store(values, place, false)
  local rest = find(readers, place)
  while rest do
    forget(rest[1])
    rest = rest[2]
  end
end

local function refresh(place)
  if find(values, place) then return end
  local formula = find(formulas, place) or { "number", 0 }
  local rest = inputs(formula, nil)
  while rest do
    refresh(rest[1])
    rest = rest[2]
  end
  local _, value = pcall(evaluate, values, formula)
  values = store(values, place, value)
end

local function enter(place, text)
  local formula = parse(text)
  forget(place)
  formulas = store(formulas, place, formula)
  local rest = inputs(formula, nil)
  while rest do
    readers = store(readers, rest[1], { place, find(readers, rest[1]) })
    rest = rest[2]
  end
end

local function template(r, column)
  local function back(days) return r <= days and 1 or r - days end
  if column == 0 then return tostring(r * r % 17) end
  if column == 1 then return tostring(20 + r * 7 % 31) end
  if column == 2 then return "IF(10<A" .. r .. ",A" .. r .. "*B" .. r .. "*9/10,A" .. r .. "*B" .. r .. ")" end
  if column == 3 then return r == 1 and "C1" or "D" .. back(1) .. "+C" .. r end
  if column == 4 then return "C" .. r .. "/A" .. r end
  if column == 5 then return "SUM(C" .. back(13) .. ":C" .. r .. ")/14" end
  if column == 6 then return "TRY(MAX(E" .. back(4) .. ":E" .. r .. "),B" .. r .. ")" end
  return "IF(F" .. r .. "<D" .. r .. "/" .. r .. ",G" .. r .. "*2,(D" .. r .. "-D" .. back(7) .. ")/(G" .. r .. "+1))"
end

local first_cell, last_cell = columns, (rows + 1) * columns - 1
for place = first_cell, last_cell do enter(place, template(floor(place / columns), place % columns)) end

local hash, luck = 0, 987654
for _ = 1, n do
  enter((1 + luck % rows) * columns + floor(luck / rows) % 2, tostring(floor(luck / 1000) % 40))
  for place = first_cell, last_cell do refresh(place) end
  for row = 1, rows do
    local ok, value = pcall(evaluate, values, { "cell", row * columns + 4 + row % 4 })
    hash = (hash * 1009 + (ok and value or #value)) % 1000000007
  end
  luck = luck * 48271 % 2147483647
end
print(string.format("%d: Integer", hash))
