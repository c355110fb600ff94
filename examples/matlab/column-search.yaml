# A search written for Octave and MATLAB. For MATLAB, the command is [matlab, -batch, column_search].
name: column-search
rig: ../rigs/ris-room.yaml
procedure: program
settings:
  command: [octave-cli, --no-history, column_search.m]
  files: [column_search.m, rig_call.m]
  scoreSurface: true
