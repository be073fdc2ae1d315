<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/org/quietline/Quietline">
    <file>style.css</file>
    <file>ui/import_dialog.ui</file>
    <file>ui/window.ui</file>
    <file>icons/scalable/actions/ql-bypass-symbolic.svg</file>
    <file>icons/scalable/actions/ql-link-symbolic.svg</file>
    <file>icons/scalable/apps/org.quietline.Quietline.svg</file>
    <file>examples/bursts.quietline</file>
    <file>examples/simulated-bursts.wav</file>
    <file>examples/flyback.quietline</file>
    <file>examples/simulated-flyback.csv</file>
    <file>examples/simulated-flyback.s2p</file>
  </gresource>
</gresources>
