-- Starts the language server for a buffer. All knowledge of grammars is the server's.
local M = {}

---@class ll1.Options
---@field cmd string[] the command that runs the server
---@field inlay_hints boolean whether hints are switched on in each buffer
---@field settings table the server's settings

---@type ll1.Options
local defaults = {
  cmd = { "ll1", "lsp" },
  inlay_hints = true,
  -- Neovim's hover window cannot follow links, and their hidden addresses would still take up room.
  settings = { hover = { links = false } },
}

---@type ll1.Options
M.options = defaults

---Optional. Settings also reach a server that is already running.
---@param options? Partial<ll1.Options>
function M.setup(options)
  M.options = vim.tbl_deep_extend("force", defaults, options or {})
  for _, client in ipairs(vim.lsp.get_clients({ name = "ll1" })) do
    client.settings = { ll1 = M.options.settings }
    client.rpc.notify("workspace/didChangeConfiguration", { settings = client.settings })
  end
end

---@return string
function M.binary()
  return M.options.cmd[1] or ""
end

---The client that new buffers join. Grammars are independent files, so one server serves them all.
---@type integer?
local serving = nil

---A client that was told to stop lives on for a moment, and before 0.11 Neovim does not say that it is stopping.
---@param client vim.lsp.Client
local function forget_when_stopped(client)
  -- It takes the client first in 0.11, and not in 0.10.
  local stop = client.stop --[[@as fun(...: any)]]
  client.stop = function(...)
    if serving == client.id then
      serving = nil
    end
    return stop(...)
  end
end

---@param buffer integer
local function start(buffer)
  -- Neovim has no address for a buffer with no name, so the server's answers could not find it.
  if vim.api.nvim_buf_get_name(buffer) == "" then
    vim.notify_once("ll1: name this buffer to start the server: `:file new.ll1`")
    return
  end
  if vim.fn.executable(M.binary()) == 0 then
    vim.notify_once(("ll1: `%s` is not on PATH; see :checkhealth ll1"):format(M.binary()), vim.log.levels.WARN)
    return
  end
  local id = vim.lsp.start({
    name = "ll1",
    cmd = M.options.cmd,
    init_options = M.options.settings,
    settings = { ll1 = M.options.settings },
    handlers = { ["ll1/samples"] = require("ll1.samples").on_found },
    on_attach = function(_, attached)
      if M.options.inlay_hints and vim.bo[attached].filetype == "ll1" then
        vim.lsp.inlay_hint.enable(true, { bufnr = attached })
      end
    end,
    -- Neovim keeps the diagnostics that arrive while a client is stopping.
    on_exit = vim.schedule_wrap(function(_, _, client_id)
      vim.diagnostic.reset(vim.lsp.diagnostic.get_namespace(client_id, false))
    end),
  }, {
    bufnr = buffer,
    reuse_client = function(client)
      return client.id == serving
    end,
  })
  local client = id and vim.lsp.get_client_by_id(id)
  if client and id ~= serving then
    serving = id
    forget_when_stopped(client)
  end
end

---@param buffer integer
function M.detach(buffer)
  for _, client in ipairs(vim.lsp.get_clients({ bufnr = buffer, name = "ll1" })) do
    vim.lsp.buf_detach_client(buffer, client.id)
  end
end

---The server knows a buffer by its name, so under a new name it is another document.
local function follow_renaming()
  local group = vim.api.nvim_create_augroup("ll1.renaming", { clear = true })
  vim.api.nvim_create_autocmd("BufFilePre", {
    group = group,
    callback = function(event)
      M.detach(event.buf)
    end,
  })
  -- When `:write` gives a buffer its first name, Neovim takes it for a new one, and drops its own autocommands.
  vim.api.nvim_create_autocmd({ "BufFilePost", "BufNew" }, {
    group = group,
    callback = function(event)
      if vim.bo[event.buf].filetype == "ll1" and vim.bo[event.buf].buftype == "" then
        start(event.buf)
      end
    end,
  })
end

---@param buffer integer
function M.attach(buffer)
  if vim.fn.has("nvim-0.10") == 0 then
    vim.notify_once("ll1 needs Neovim 0.10 or later", vim.log.levels.WARN)
    return
  end
  require("ll1.commands").create(buffer)
  -- Hover windows and previews can have this file type too.
  if vim.bo[buffer].buftype ~= "" then
    return
  end
  follow_renaming()
  start(buffer)
end

return M
