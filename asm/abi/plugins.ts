/** Which of a dissector's functions the core calls. */
export enum PluginCall {
  Dissect,
  Accept,
  Measure,
}

export enum FieldSetting {
  Size,
  Mask,
  Base,
  LittleEndian,
  Utf8,
  Hidden,
  Generated,
  Severity,
  Group,
  /** These two take another field's id. */
  Part,
  Alias,
}

export enum DissectorSetting {
  Accepts,
  Measures,
  Quiet,
  AfterFrame,
}

export enum CursorProperty {
  Offset,
  Length,
  Remaining,
  Captured,
  More,
  Ok,
  Describing,
  LittleEndian,
}

export enum FrameProperty {
  Number,
  FirstPass,
  Time,
  SourcePort,
  DestinationPort,
  Direction,
  Conversation,
  Quoted,
}

export enum TextPlace {
  Info,
  Title,
  Remark,
  ProtocolColumn,
}

export enum HandOff {
  AtTop,
  Embedded,
  Claim,
}
