"""Writes tiny BERT, CLIP and CLAP models with random weights into a folder. Run it with Debian's python3-onnx.

They have the inputs, outputs and settings of the real ones, so they test the wiring and say nothing of quality.
"""
import json
import string
import sys
from pathlib import Path

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper

WIDTH = 16
random = np.random.RandomState(0)
node = helper.make_node


def write(name, graph_file, nodes, inputs, output, weight_rows, settings, more_outputs=()):
    weights = random.normal(size=(weight_rows, WIDTH))
    # Without their mean, the weights answer to the shape of an input and not to its level.
    weights = numpy_helper.from_array((weights - weights.mean(axis=0)).astype(np.float32), "weights")
    graph = helper.make_graph(nodes, name, inputs, [output, *more_outputs], [weights])
    model = helper.make_model(graph, opset_imports=[helper.make_opsetid("", 13)])
    onnx.checker.check_model(model)
    folder = Path(sys.argv[1]) / name
    (folder / "onnx").mkdir(parents=True)
    onnx.save(model, str(folder / "onnx" / graph_file))
    for file, content in {"config.json": {"model_type": name.split("-")[0]}, **settings}.items():
        (folder / file).write_text(json.dumps(content))


def floats(name, shape):
    return helper.make_tensor_value_info(name, TensorProto.FLOAT, shape)


special = ["[PAD]", "[UNK]", "[CLS]", "[SEP]"]
vocabulary = special + list(string.ascii_lowercase) + [f"##{letter}" for letter in string.ascii_lowercase]
tokenizer = {
    "added_tokens": [{"id": at, "content": token, "special": True} for at, token in enumerate(special)],
    "normalizer": {"type": "BertNormalizer", "lowercase": True},
    "pre_tokenizer": {"type": "BertPreTokenizer"},
    "post_processor": {"type": "BertProcessing", "cls": ["[CLS]", 2], "sep": ["[SEP]", 3]},
    "decoder": {"type": "WordPiece", "prefix": "##"},
    "model": {
        "type": "WordPiece",
        "unk_token": "[UNK]",
        "continuing_subword_prefix": "##",
        "vocab": {token: at for at, token in enumerate(vocabulary)},
    },
}
tokens = [helper.make_tensor_value_info(name, TensorProto.INT64, ["batch", "tokens"]) for name in ("input_ids", "attention_mask")]
look_up = node("Gather", ["weights", "input_ids"], ["last_hidden_state"])
states = floats("last_hidden_state", ["batch", "tokens", WIDTH])
text_settings = {
    "tokenizer.json": tokenizer,
    "tokenizer_config.json": {"tokenizer_class": "BertTokenizer", "model_max_length": 128, "pad_token": "[PAD]"},
}
write("bert", "model.onnx", [look_up], tokens, states, len(vocabulary), text_settings)

write(
    "clip",
    "vision_model.onnx",
    [
        node("AveragePool", ["pixel_values"], ["patches"], kernel_shape=[56, 56], strides=[56, 56]),
        node("Flatten", ["patches"], ["flat"]),
        node("MatMul", ["flat", "weights"], ["image_embeds"]),
    ],
    [floats("pixel_values", ["batch", 3, 224, 224])],
    floats("image_embeds", ["batch", WIDTH]),
    3 * 4 * 4,
    {
        "preprocessor_config.json": {
            "feature_extractor_type": "CLIPFeatureExtractor",
            "do_resize": True,
            "size": {"shortest_edge": 224},
            "resample": 3,
            "do_center_crop": True,
            "crop_size": {"height": 224, "width": 224},
            "do_convert_rgb": True,
            "do_normalize": True,
            "image_mean": [0.48, 0.46, 0.41],
            "image_std": [0.27, 0.26, 0.28],
        }
    },
)

write(
    "clap",
    "audio_model.onnx",
    [
        node("ReduceMean", ["input_features"], ["bands"], axes=[1, 2], keepdims=0),
        node("MatMul", ["bands", "weights"], ["audio_embeds"]),
    ],
    [floats("input_features", ["batch", 1, 1001, 64])],
    floats("audio_embeds", ["batch", WIDTH]),
    64,
    {
        "preprocessor_config.json": {
            "feature_extractor_type": "ClapFeatureExtractor",
            "sampling_rate": 48000,
            "nb_max_samples": 480000,
            "feature_size": 64,
            "fft_window_size": 1024,
            "nb_frequency_bins": 513,
            "hop_length": 480,
            "frequency_min": 50,
            "frequency_max": 14000,
            "padding": "repeatpad",
            "truncation": "rand_trunc",
        }
    },
)

# It pools by itself, in a way that none of ours does: it takes the largest value on each axis.
write(
    "bert-pooled",
    "model.onnx",
    [look_up, node("ReduceMax", ["last_hidden_state"], ["sentence_embedding"], axes=[1], keepdims=0)],
    tokens,
    states,
    len(vocabulary),
    text_settings,
    [floats("sentence_embedding", ["batch", WIDTH])],
)

# Like the models that pool by the last token, it has no closing token and pads on the left.
left_padded = {
    "tokenizer.json": {**tokenizer, "post_processor": None},
    "tokenizer_config.json": {**text_settings["tokenizer_config.json"], "padding_side": "left"},
}
write("bert-left", "model.onnx", [look_up], tokens, states, len(vocabulary), left_padded)
