local n = 6 -- size

-- A list is {head, tail} or nil, a state is {places, memory}, and a tree is {level, left, state, right} or false.
local function mix(hash, x) return (hash * 1009 + x) % 1000000007 end

local function zeros(count) return count > 0 and { 0, zeros(count - 1) } or nil end

local function get(xs, i)
  for _ = 1, i do xs = xs[2] end
  return xs[1]
end

local function set(xs, i, value)
  if i == 0 then return { value, xs[2] } end
  return { xs[1], set(xs[2], i - 1, value) }
end

local function compare_numbers(xs, ys)
  while xs do
    if xs[1] ~= ys[1] then return xs[1] - ys[1] end
    xs, ys = xs[2], ys[2]
  end
  return 0
end

local function compare(a, b)
  local order = compare_numbers(a[1], b[1])
  if order ~= 0 then return order end
  return compare_numbers(a[2], b[2])
end

local function contains(seen, state)
  while seen do
    local order = compare(state, seen[3])
    if order == 0 then return true elseif order < 0 then seen = seen[2] else seen = seen[4] end
  end
  return false
end

local function split(level, left, here, right)
  local far = right and right[4]
  if far and far[1] == level then return { level + 1, { level, left, here, right[2] }, right[3], far } end
  return { level, left, here, right }
end

local function skew(level, left, here, right)
  if left and left[1] == level then return split(level, left[2], left[3], { level, left[4], here, right }) end
  return split(level, left, here, right)
end

local function insert(seen, state)
  if not seen then return { 1, false, state, false } end
  if compare(state, seen[3]) < 0 then return skew(seen[1], insert(seen[2], state), seen[3], seen[4]) end
  return split(seen[1], seen[2], seen[3], insert(seen[4], state))
end

local function evaluate(expr, memory)
  local tag = expr[1]
  if tag == "value" then return expr[2] end
  local a = evaluate(expr[2], memory)
  if tag == "load" then return get(memory, a) end
  if tag == "sum" then return a + evaluate(expr[3], memory) end
  if tag == "remainder" then return a % expr[3] end
  if tag == "same" then return a == evaluate(expr[3], memory) and 1 or 0 end
  if tag == "below" then return a < evaluate(expr[3], memory) and 1 or 0 end
  return a ~= 0 and 1 or evaluate(expr[3], memory)
end

local function successors(processes, places, memory)
  local found = nil
  for who = #processes - 1, 0, -1 do
    local code, place = processes[who + 1], get(places, who)
    local instruction = code[place + 1]
    local tag, to, after = instruction[1], place + 1, memory
    if tag == "store" then
      after = set(memory, evaluate(instruction[2], memory), evaluate(instruction[3], memory))
    elseif tag == "await" then
      if evaluate(instruction[2], memory) == 0 then to = nil end
    elseif tag == "acquire" then
      local lock = evaluate(instruction[2], memory)
      if get(memory, lock) == 0 then after = set(memory, lock, 1) else to = nil end
    elseif tag == "jump if" then
      if evaluate(instruction[2], memory) ~= 0 then to = instruction[3] end
    elseif tag == "take ticket" then
      local counter = evaluate(instruction[2], memory)
      local ticket = get(memory, counter)
      after = set(set(memory, counter, (ticket + 1) % instruction[4]), evaluate(instruction[3], memory), ticket)
    end
    if to then found = { { set(places, who, to % #code), after }, found } end
  end
  return found
end

local function inside(processes, places)
  local count = 0
  for who = 1, #processes do
    if processes[who][get(places, who - 1) + 1][1] == "critical" then count = count + 1 end
  end
  return count
end

local function explore(count, variables, allowed, program)
  local processes = {}
  for who = 1, count do processes[who] = program(who - 1, count) end
  local start = { zeros(count), zeros(variables) }
  local layer, seen, states, deadlocks, breaches, depth = { start }, insert(false, start), 1, 0, 0, -1
  while layer do
    local next = nil
    while layer do
      local places = layer[1][1]
      local found = successors(processes, places, layer[1][2])
      if not found then deadlocks = deadlocks + 1 end
      if inside(processes, places) > allowed then breaches = breaches + 1 end
      while found do
        local state = found[1]
        if not contains(seen, state) then next, seen, states = { state, next }, insert(seen, state), states + 1 end
        found = found[2]
      end
      layer = layer[2]
    end
    layer, depth = next, depth + 1
  end
  return mix(mix(mix(states, deadlocks), breaches), depth)
end

local function value(x) return { "value", x } end
local function variable(address) return { "load", value(address) } end
local function assign(address, x) return { "store", value(address), value(x) } end
local critical = { "critical" }

local function philosopher(who)
  local other = (who + 1) % n
  return { { "acquire", value(who) }, { "acquire", value(other) }, critical, assign(who, 0), assign(other, 0) }
end

local function ticket_lock(who, count)
  return {
    { "take ticket", value(0), value(2 + who), count }, { "await", { "same", variable(1), variable(2 + who) } }, critical,
    assign(2 + who, 0), { "store", value(1), { "remainder", { "sum", variable(1), value(1) }, count } },
  }
end

local function filter_lock(who, count)
  local code = {}
  for level = 1, count - 1 do
    code[#code + 1] = assign(who, level)
    code[#code + 1] = assign(count + level, who)
    for other = 0, count - 1 do
      if other ~= who then
        local relieved = { "same", { "same", variable(count + level), value(who) }, value(0) }
        code[#code + 1] = { "await", { "or", { "below", variable(other), value(level) }, relieved } }
      end
    end
  end
  code[#code + 1] = critical
  code[#code + 1] = assign(who, 0)
  return code
end

local function careless_lock() return { { "jump if", variable(0), 0 }, assign(0, 1), critical, assign(0, 0) } end

local hash = mix(explore(n, n, math.floor(n / 2), philosopher), explore(5, 7, 1, ticket_lock))
hash = mix(mix(hash, explore(4, 8, 1, filter_lock)), explore(5, 1, 1, careless_lock))
print(string.format("%d: Number", hash))
