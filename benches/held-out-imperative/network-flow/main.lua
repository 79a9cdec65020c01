local networks = 24 -- size

local LAYERS, WIDTH, PLENTY = 14, 60, 1000000
local NODES = LAYERS * WIDTH + 2
local SOURCE, SINK = NODES - 1, NODES
local min = math.min

local seed = 31415
local function random(bound)
  seed = seed * 48271 % 2147483647
  return seed % bound
end

local outgoing, target, capacity, flow, opposite, edge_count

local function add_arc(from, to, amount, back)
  local e, edges = edge_count + 1, outgoing[from]
  edges[#edges + 1] = e
  target[e], capacity[e], flow[e], opposite[e] = to, amount, 0, back
  edge_count = e
end

local function add_pipe(from, to, amount)
  add_arc(from, to, amount, edge_count + 2)
  add_arc(to, from, 0, edge_count)
end

local function build_network()
  outgoing, target, capacity, flow, opposite, edge_count = {}, {}, {}, {}, {}, 0
  for v = 1, NODES do outgoing[v] = {} end
  for i = 1, WIDTH do
    add_pipe(SOURCE, i, 60 + random(100))
    add_pipe((LAYERS - 1) * WIDTH + i, SINK, 60 + random(100))
  end
  for layer = 0, LAYERS - 2 do
    for i = 1, WIDTH do
      local v = layer * WIDTH + i
      for _ = 1, 3 do add_pipe(v, (layer + 1) * WIDTH + 1 + random(WIDTH), 1 + random(60)) end
      add_pipe(v, layer * WIDTH + i % WIDTH + 1, 1 + random(30))
    end
  end
end

local level, next_edge = {}, {}

local function assign_levels()
  for v = 1, NODES do level[v], next_edge[v] = -1, 1 end
  local queue, front, back = { SOURCE }, 1, 2
  level[SOURCE] = 0
  while front < back do
    local u = queue[front]
    front = front + 1
    for i = 1, #outgoing[u] do
      local e = outgoing[u][i]
      if level[target[e]] < 0 and flow[e] < capacity[e] then
        level[target[e]] = level[u] + 1
        queue[back] = target[e]
        back = back + 1
      end
    end
  end
  return level[SINK] >= 0
end

local function augment(u, limit)
  if u == SINK then return limit end
  local edges = outgoing[u]
  while next_edge[u] <= #edges do
    local e = edges[next_edge[u]]
    if level[target[e]] == level[u] + 1 and flow[e] < capacity[e] then
      local sent = augment(target[e], min(limit, capacity[e] - flow[e]))
      if sent > 0 then
        flow[e] = flow[e] + sent
        flow[opposite[e]] = flow[opposite[e]] - sent
        return sent
      end
    end
    next_edge[u] = next_edge[u] + 1
  end
  return 0
end

local paths = 0

local function max_flow()
  local total = 0
  while assign_levels() do
    local sent = augment(SOURCE, PLENTY)
    while sent > 0 do
      total = total + sent
      paths = paths + 1
      sent = augment(SOURCE, PLENTY)
    end
  end
  return total
end

local function cut_capacity()
  local total = 0
  for e = 1, edge_count do
    if level[target[opposite[e]]] >= 0 and level[target[e]] < 0 then total = total + capacity[e] end
  end
  return total
end

local order, low, on_stack, stack = {}, {}, {}, {}
local top, clock, components = 0, 0, 0

local function visit(u)
  clock = clock + 1
  order[u], low[u] = clock, clock
  top = top + 1
  stack[top] = u
  on_stack[u] = true
  for i = 1, #outgoing[u] do
    local e = outgoing[u][i]
    local v = target[e]
    if flow[e] < capacity[e] then
      if order[v] == 0 then
        visit(v)
        low[u] = min(low[u], low[v])
      elseif on_stack[v] then
        low[u] = min(low[u], order[v])
      end
    end
  end
  if low[u] == order[u] then
    components = components + 1
    while on_stack[u] do
      on_stack[stack[top]] = false
      top = top - 1
    end
  end
end

local function find_components()
  for v = 1, NODES do order[v], low[v], on_stack[v] = 0, 0, false end
  for v = 1, NODES do
    if order[v] == 0 then visit(v) end
  end
end

local pumped = 0
for _ = 1, networks do
  build_network()
  local amount = max_flow()
  assert(amount == cut_capacity(), "the cut differs from the flow")
  pumped = pumped + amount
  find_components()
end
print(string.format("augmenting paths: %d\ncomponents: %d\n%d", paths, components, pumped))
