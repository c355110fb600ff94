function result = rig_call(link, call, args, arrays)
  % Sends one request of docs/client-protocol.md and gives its result. The fields of arrays go as bytes.
  request = struct('call', call, 'args', args, 'arrays', struct());
  bytes = uint8([]);
  if nargin > 3
    for name = fieldnames(arrays)'
      value = double(arrays.(name{1})).';  % the protocol goes row by row
      shape = fliplr(size(value));
      if isvector(value), shape = numel(value); end
      [dtype, parts] = deal('float64', value(:).');
      if ~isreal(value), [dtype, parts] = deal('complex128', [real(parts); imag(parts)]); end
      request.arrays.(name{1}) = struct('dtype', dtype, 'shape', {num2cell(shape)});
      bytes = [bytes, typecast(parts(:).', 'uint8')];
    end
  end
  write(link, [unicode2native(jsonencode(request), 'UTF-8'), uint8(10), bytes]);

  line = uint8([]);
  while isempty(line) || line(end) ~= 10
    line(end + 1) = read(link, 1);
  end
  reply = jsondecode(native2unicode(line, 'UTF-8'));
  if isfield(reply, 'warnings'), warning('beamrig:rig', '%s ', reply.warnings.message); end
  if isfield(reply, 'error'), error(['beamrig:' reply.error.code], '%s %s', reply.error.problem, reply.error.cure); end
  result = reply.result;
  if ~isfield(reply, 'arrays'), return; end
  for name = fieldnames(reply.arrays)'
    form = reply.arrays.(name{1});
    count = prod(form.shape);
    switch form.dtype
      case 'int32', value = double(typecast(read(link, 4 * count), 'int32'));
      case 'float64', value = typecast(read(link, 8 * count), 'double');
      case 'complex128', value = [1, 1i] * reshape(typecast(read(link, 16 * count), 'double'), 2, []);
    end
    if numel(form.shape) == 2, value = reshape(value, form.shape(2), form.shape(1)).'; end
    result.(name{1}) = value;
  end
end
