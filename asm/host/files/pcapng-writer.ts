import { ByteBuffer } from "./byte-buffer";
import { concatenate } from "./bytes";
import { CaptureFileError, type CaptureInterface, type CaptureMetadata, type InterfaceStatistics } from "./format";
import type { Frame, Secrets } from "./frames";
import {
  Block,
  BYTE_ORDER_MAGIC,
  COMMENT_OPTION,
  InterfaceOption,
  NameRecord,
  type Option,
  SectionOption,
  StatisticsOption,
} from "./pcapng-blocks";
import { appendOptions, copyOptions, textOption } from "./pcapng-options";
import type { CaptureWriter } from "./writer";

const WORD = 2 ** 32;
const UNKNOWN_SECTION_LENGTH = 0xffffffff;

/** An interface of the file being written. Its ticks are powers of ten of a second, counted from 1970. */
class WrittenInterface {
  private readonly nanosecondsPerTick: number;
  private seconds = 0;
  private high = 0;
  private low = 0;

  constructor(
    readonly id: number,
    readonly description: CaptureInterface,
  ) {
    this.nanosecondsPerTick = 10 ** (9 - description.timeDigits);
  }

  /** Only a new second costs BigInt arithmetic. */
  appendTime(out: ByteBuffer, seconds: number, nanoseconds: number): void {
    if (seconds !== this.seconds) {
      if (seconds < 0) throw new CaptureFileError("A time before 1970 cannot be saved.", "limit");
      const ticks = BigInt(seconds) * 10n ** BigInt(this.description.timeDigits);
      this.seconds = seconds;
      this.high = Number(ticks >> 32n);
      this.low = Number(ticks & 0xffffffffn);
    }
    const low = this.low + Math.floor(nanoseconds / this.nanosecondsPerTick);
    out.uint32(low >= WORD ? this.high + 1 : this.high).uint32(low);
  }
}

/** Writes one section, whatever number its sources had. */
export class PcapngWriter implements CaptureWriter {
  private readonly out: ByteBuffer;
  private readonly interfaces = new Map<CaptureInterface, WrittenInterface>();
  /** How much of each growing list of interfaces or names has been written. */
  private readonly described = new WeakMap<object, number>();
  private blockStart = 0;

  constructor(origin: CaptureMetadata, little: boolean) {
    this.out = new ByteBuffer(little);
    this.begin(Block.Section).uint32(BYTE_ORDER_MAGIC).uint16(1).uint16(0);
    this.out.uint32(UNKNOWN_SECTION_LENGTH).uint32(UNKNOWN_SECTION_LENGTH);
    this.end([
      ...origin.comments.flatMap((comment) => textOption(COMMENT_OPTION, comment)),
      ...textOption(SectionOption.Hardware, origin.hardware),
      ...textOption(SectionOption.OperatingSystem, origin.operatingSystem),
      ...textOption(SectionOption.Application, origin.application ?? "Baleen"),
    ]);
  }

  get pending(): number {
    return this.out.length;
  }

  describe({ interfaces, names }: Pick<CaptureMetadata, "interfaces" | "names">): void {
    for (const each of this.undescribed(interfaces)) if (!each.customBlock) this.interfaceOf(each);
    for (const { address, name } of this.undescribed(names)) {
      const value = concatenate([address, new TextEncoder().encode(`${name}\0`)]);
      this.begin(Block.Names);
      this.end([{ code: address.length === 4 ? NameRecord.Ipv4 : NameRecord.Ipv6, value }]);
    }
  }

  addSecrets({ type, bytes }: Secrets): void {
    this.begin(Block.Secrets).uint32(type).uint32(bytes.length).append(bytes);
    this.end();
  }

  addFrame(frame: Frame): void {
    const { bytes, options } = frame;
    const { customBlock, snapLength, bigEndian } = frame.interface;
    if (customBlock) {
      if (customBlock.type !== Block.Custom) return;
      this.begin(Block.Custom).uint32(customBlock.enterprise).append(bytes);
      this.end();
      return;
    }
    const written = this.interfaceOf(frame.interface);
    // Only a simple packet block can say "no timestamp", and it implies the interface and the captured length.
    const timeless = Number.isNaN(frame.seconds) && written.id === 0 && !options;
    if (timeless && bytes.length === Math.min(frame.length, snapLength || frame.length)) {
      this.begin(Block.SimplePacket).uint32(frame.length).append(bytes);
    } else {
      written.appendTime(this.begin(Block.EnhancedPacket).uint32(written.id), frame.seconds || 0, frame.nanoseconds);
      this.out.uint32(bytes.length).uint32(frame.length).append(bytes);
    }
    this.end(options && copyOptions(Block.EnhancedPacket, options, !bigEndian, this.out.little));
  }

  finish(): void {
    for (const written of this.interfaces.values()) {
      const { statistics, bigEndian } = written.description;
      if (!statistics) continue;
      written.appendTime(this.begin(Block.Statistics).uint32(written.id), statistics.seconds, statistics.nanoseconds);
      this.end(this.statisticsOptions(statistics, bigEndian));
    }
  }

  take(): Uint8Array {
    return this.out.take();
  }

  private undescribed<Item>(list: Item[]): Item[] {
    const fresh = list.slice(this.described.get(list) ?? 0);
    this.described.set(list, list.length);
    return fresh;
  }

  private interfaceOf(description: CaptureInterface): WrittenInterface {
    let written = this.interfaces.get(description);
    if (written) return written;
    written = new WrittenInterface(this.interfaces.size, description);
    this.interfaces.set(description, written);
    this.begin(Block.Interface).uint16(description.linkType).uint16(0).uint32(description.snapLength);
    this.end(this.interfaceOptions(description));
    return written;
  }

  private interfaceOptions(description: CaptureInterface): Option[] {
    const { options, bigEndian, timeDigits, filter, fcsLength } = description;
    const resolution =
      timeDigits === 6 ? [] : [{ code: InterfaceOption.TimeResolution, value: Uint8Array.of(timeDigits) }];
    if (options) {
      const kept = copyOptions(Block.Interface, options, !bigEndian, this.out.little).filter(
        ({ code }) => code !== InterfaceOption.TimeResolution && code !== InterfaceOption.TimeOffset,
      );
      return [...kept, ...resolution];
    }
    return [
      ...textOption(InterfaceOption.Name, description.name),
      ...textOption(InterfaceOption.Description, description.description),
      ...textOption(InterfaceOption.Filter, filter ? `\0${filter}` : undefined),
      ...(fcsLength === undefined ? [] : [{ code: InterfaceOption.FcsLength, value: Uint8Array.of(fcsLength * 8) }]),
      ...resolution,
    ];
  }

  private statisticsOptions({ options, received, dropped }: InterfaceStatistics, bigEndian: boolean): Option[] {
    const { little } = this.out;
    if (options) return copyOptions(Block.Statistics, options, !bigEndian, little);
    const count = (code: number, value?: number) =>
      value === undefined ? [] : [{ code, value: new ByteBuffer(little).uint64(value).take() }];
    return [...count(StatisticsOption.Received, received), ...count(StatisticsOption.Dropped, dropped)];
  }

  private begin(type: number): ByteBuffer {
    this.blockStart = this.out.length;
    return this.out.uint32(type).uint32(0);
  }

  private end(options?: Option[]): void {
    const { out, blockStart } = this;
    out.zeros(-out.length & 3);
    if (options) appendOptions(out, options);
    const length = out.length + 4 - blockStart;
    out.uint32(length).setUint32(blockStart + 4, length);
  }
}
