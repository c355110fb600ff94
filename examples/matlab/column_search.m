% Flips a surface's columns one by one, and keeps each flip that raises the level.
% It runs as the experiment column-search.yaml. Octave needs its package instrument-control.
if exist('OCTAVE_VERSION', 'builtin'), pkg load instrument-control; end

address = strsplit(getenv('BEAMRIG_ADDRESS'), ':');
link = tcpclient(address{1}, str2double(address{2}), 'Timeout', 600);
rig = rig_call(link, 'open', struct('secret', getenv('BEAMRIG_SECRET')));
geometry = rig.devices.ris.surface.geometry;

rig_call(link, 'transmit', struct('device', 'generator'));
best = zeros(geometry.columns, geometry.rows);  % so that best(:) goes row by row
best_dbm = -Inf;
for column = 1:geometry.columns
  codes = best;
  codes(column, :) = 1 - codes(column, :);
  rig_call(link, 'set', struct('device', 'ris'), struct('codes', codes(:)));
  reading = rig_call(link, 'read', struct('device', 'sensor', 'tag', 'search'));
  if reading.value > best_dbm, [best, best_dbm] = deal(codes, reading.value); end
end
rig_call(link, 'set', struct('device', 'ris'), struct('codes', best(:)));
rig_call(link, 'logMetric', struct('name', 'bestLevelDbm', 'value', best_dbm));
rig_call(link, 'close', struct());
