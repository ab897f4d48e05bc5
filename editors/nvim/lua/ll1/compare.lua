-- Compares the language of a buffer with that of another file, or of its own saved version.
local buffers = require("ll1.buffers")
local request = require("ll1.request")

---@param buffer integer
---@return ll1.File?
local function saved_version(buffer)
  local file = io.open(vim.api.nvim_buf_get_name(buffer), "rb")
  if not file then
    return nil
  end
  local bytes = file:read("*a")
  file:close()
  local encoding = vim.bo[buffer].fileencoding
  local text = (encoding == "" or encoding == "utf-8") and bytes or vim.iconv(bytes, encoding, "utf-8")
  return text and { name = "the saved version", text = text }
end

---@param buffer integer
---@param path string empty for the saved version
return function(buffer, path)
  local reference
  if path == "" then
    reference = saved_version(buffer)
  elseif buffers.exists(path) then
    reference = buffers.read(vim.fn.bufadd(path))
  end
  if not reference then
    local problem = path == "" and "this buffer has no saved version; name a file" or "cannot read " .. path
    vim.notify("ll1: " .. problem, vim.log.levels.ERROR)
    return
  end
  request(buffer, "ll1/compare", { reference = reference }, function(comparison)
    vim.notify(comparison.message, comparison.verdict == "same" and vim.log.levels.INFO or vim.log.levels.WARN)
  end)
end
