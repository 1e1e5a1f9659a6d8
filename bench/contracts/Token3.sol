// SPDX-License-Identifier: MIT
pragma solidity ^0.7.0;

import "oz3/presets/ERC20PresetMinterPauser.sol";

contract Token3 is ERC20PresetMinterPauser {
    constructor() ERC20PresetMinterPauser("Three", "THR") {}
}
