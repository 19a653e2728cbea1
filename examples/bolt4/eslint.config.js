'use strict';

const js = require('@eslint/js');

const node = ['require', 'module', 'process', 'console', 'Buffer'];

module.exports = [js.configs.recommended, {
  languageOptions: {sourceType: 'commonjs', globals: Object.fromEntries(node.map(name => [name, 'readonly']))},
}];
