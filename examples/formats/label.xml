<!DOCTYPE label SYSTEM "label.dtd">
<label>Hazel. &care;</label>
