<?xml version="1.0" encoding="UTF-8"?>
<schemalist gettext-domain="quietline">
  <enum id="org.quietline.Quietline.Series">
    <value nick="none" value="0"/>
    <value nick="e6" value="6"/>
    <value nick="e12" value="12"/>
    <value nick="e24" value="24"/>
  </enum>
  <schema id="org.quietline.Quietline" path="/org/quietline/Quietline/">
    <key name="snap" enum="org.quietline.Quietline.Series">
      <default>'none'</default>
    </key>
    <key name="style" type="s">
      <choices>
        <choice value="system"/>
        <choice value="light"/>
        <choice value="dark"/>
      </choices>
      <default>'system'</default>
    </key>
    <key name="presentation" type="b">
      <default>false</default>
    </key>
    <key name="recent-files" type="as">
      <default>[]</default>
    </key>
    <key name="catalogues" type="as">
      <default>[]</default>
    </key>
    <key name="author" type="s">
      <default>''</default>
    </key>
    <key name="last-folder" type="s">
      <default>''</default>
    </key>
    <key name="window-size" type="(ii)">
      <default>(1280, 720)</default>
    </key>
  </schema>
</schemalist>
