"""Prints an MCAP file as JSON, as the reference reader sees it. A bad CRC is an error."""

import json
import sys
import zlib
from io import BytesIO
from pathlib import Path

from mcap.reader import SeekingReader
from mcap.records import Footer, Message
from mcap.stream_reader import StreamReader

AFTER_SUMMARY_CRC = 4 + 8  # bytes: the CRC itself and the closing magic

content = Path(sys.argv[1]).read_bytes()

# Front to back, which checks the CRCs of the chunks and of the data section.
records = list(StreamReader(BytesIO(content), validate_crcs=True).records)
footer = next(record for record in records if isinstance(record, Footer))
if zlib.crc32(content[footer.summary_start : -AFTER_SUMMARY_CRC]) != footer.summary_crc:
    sys.exit("The summary's CRC is wrong.")

# Through the index, as a viewer reads it.
reader = SeekingReader(BytesIO(content), validate_crcs=True)
summary = reader.get_summary()
topics = {}
for channel in summary.channels.values():
    schema = summary.schemas[channel.schema_id]
    messages = [message for _, _, message in reader.iter_messages(topics=[channel.topic])]
    topics[channel.topic] = {
        "type": [schema.name, schema.encoding, channel.message_encoding],
        "schema": json.loads(schema.data),
        "count": summary.statistics.channel_message_counts.get(channel.id, 0),
        "times": [message.log_time / 1e9 for message in messages],
        "messages": [json.loads(message.data) for message in messages],
    }

found = {
    "topics": topics,
    "streamed": sum(isinstance(record, Message) for record in records),
    "counted": summary.statistics.message_count,
    "chunks": [chunk.compression for chunk in summary.chunk_indexes],
    "metadata": {record.name: record.metadata for record in reader.iter_metadata()},
    "attachments": {item.name: json.loads(item.data) for item in reader.iter_attachments()},
}
print(json.dumps(found))
