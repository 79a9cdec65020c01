local n = 28 -- size

-- A list is {head, tail} or nil, and a queue is {front, back}.
local function reverse(xs)
  local acc = nil
  while xs do
    acc = { xs[1], acc }
    xs = xs[2]
  end
  return acc
end

local function push(x, queue) return { queue[1], { x, queue[2] } } end

local function pop(queue)
  local front, back = queue[1], queue[2]
  if not front then
    if not back then return nil end
    front, back = reverse(back), nil
  end
  return front[1], { front[2], back }
end

-- A set is {left, key, right, height} or false.
local function height(set) return set and set[4] or 0 end

local function node(left, key, right)
  local l, r = height(left), height(right)
  return { left, key, right, 1 + (l < r and r or l) }
end

local function balance(left, key, right)
  local l, r = height(left), height(right)
  if r + 1 < l then
    local a, x, b = left[1], left[2], left[3]
    if height(b) <= height(a) then return node(a, x, node(b, key, right)) end
    return node(node(a, x, b[1]), b[2], node(b[3], key, right))
  elseif l + 1 < r then
    local a, x, b = right[1], right[2], right[3]
    if height(a) <= height(b) then return node(node(left, key, a), x, b) end
    return node(node(left, key, a[1]), a[2], node(a[3], x, b))
  end
  return node(left, key, right)
end

local function add(x, set)
  if not set then return { false, x, false, 1 } end
  local key = set[2]
  if x < key then return balance(add(x, set[1]), key, set[3]) end
  if key < x then return balance(set[1], key, add(x, set[3])) end
  return set
end

local function member(x, set)
  while set do
    local key = set[2]
    if x == key then return true end
    if x < key then set = set[1] else set = set[3] end
  end
  return false
end

local side = 60
local jumps = { { 1, 2 }, { 2, 1 }, { 2, -1 }, { 1, -2 }, { -1, -2 }, { -2, -1 }, { -2, 1 }, { -1, 2 } }

local function explore(board)
  local function free(x, y)
    return 0 <= x and x < side and 0 <= y and y < side and 0 < (x * x + 3 * y + x * y * board) % 11
  end

  local queue, seen, total = { { { 0, 0, 0 }, nil }, nil }, add(0, false), 0
  while true do
    local visit
    visit, queue = pop(queue)
    if not visit then return total end
    local moves = visit[3]
    total = total + moves
    for j = 1, #jumps do
      local jump = jumps[j]
      local x, y = visit[1] + jump[1], visit[2] + jump[2]
      local square = x * side + y
      if free(x, y) and not member(square, seen) then
        queue = push({ x, y, moves + 1 }, queue)
        seen = add(square, seen)
      end
    end
  end
end

local sum = 0
for i = 1, n do
  sum = (sum * 31 + explore(i)) % 1000000007
end
print(string.format("%d: Integer", sum))
