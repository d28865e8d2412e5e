<?xml version="1.0" encoding="UTF-8"?>
<!-- The tests' window manager. Super+F is its own way into and out of the full screen. -->
<openbox_config xmlns="http://openbox.org/3.4/rc">
  <keyboard>
    <keybind key="W-f"><action name="ToggleFullscreen"/></keybind>
  </keyboard>
</openbox_config>
