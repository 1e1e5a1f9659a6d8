pragma solidity >=0.8.13;
contract C {
    bytes data = "abc";
    string public text;
    function f(bytes calldata given) external returns (bytes1, uint256, bytes2) {
        data.push(given[0]);
        data.pop();
        data[0] = "z";
        text = string.concat(string(data), "-", string(given[1:]));
        bytes memory all = bytes.concat(data, bytes2(given), hex"00");
        return (all[0], bytes(text).length, bytes2(data));
    }
}
// ----
// f(bytes): 0x20, 2, "xy" -> "z", 5, "zb"
